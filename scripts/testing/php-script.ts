import { execFile } from 'node:child_process';

/** Without blocking, since the server that the script talks to is in this process. */
export function runScript(binary, path, uri) {
  return new Promise((resolve) => {
    execFile(binary, [path, uri], (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, signal: error?.signal, output: stdout + stderr }),
    );
  });
}
