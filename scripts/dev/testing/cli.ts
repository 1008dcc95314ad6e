import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { packagePath } from '../../../vectors/package-files.js';
import { runCli } from '../../cli/program.js';

export const TSX = [process.execPath, '--import', import.meta.resolve('tsx')];
export const MAIN = packagePath('scripts', 'cli', 'main.ts');

/** Runs the command line in this process. */
export async function cli(args, { input = [], env = {}, isTTY = false } = {}) {
  const text = { stdout: '', stderr: '' };
  const sink = (name) =>
    Object.assign(
      new Writable({
        write(chunk, _encoding, done) {
          text[name] += chunk;
          done();
        },
      }),
      { isTTY },
    );
  const code = await runCli(args, { stdin: Readable.from(input), stdout: sink('stdout'), stderr: sink('stderr'), env });
  return { code, ...text };
}

const root = mkdtempSync(join(tmpdir(), 'php-bson-conformance-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));

export function tempFolder() {
  return mkdtempSync(join(root, 'test-'));
}

export function tempFile(name, content) {
  const path = join(tempFolder(), name);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}
