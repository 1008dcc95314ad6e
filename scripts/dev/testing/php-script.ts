import { execFile } from 'node:child_process';

export function runScript(binary, path, flags = []) {
  return new Promise((resolve) => {
    execFile(binary, [...flags, path], (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, signal: error?.signal, output: stdout + stderr }),
    );
  });
}
