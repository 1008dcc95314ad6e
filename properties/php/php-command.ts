import spawn from 'cross-spawn';
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'shell-quote';
import type { Program } from '../implementations/process-group.js';
import { bytesOfString } from '../../reference/byte-string.js';
import { onFile, utf16Encoding } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';

/** So that nothing in the user's php.ini writes to the protocol's stream, or ends a deep case. */
const QUIET = ['-ddisplay_errors=stderr', '-dhtml_errors=0', '-dauto_prepend_file=', '-dxdebug.mode=off'];

/** The bytes of a file that PHP is to run. */
export function readPhpFile(path: string): Buffer {
  const bytes = onFile('read', path, () => readFileSync(bytesOfString(path)));
  if (utf16Encoding(bytes)) throw new InputError(`${path} is saved as UTF-16, which PHP cannot run; save it as UTF-8`);
  return bytes;
}

/** The command that starts PHP. */
export class PhpCommand {
  readonly program: string;
  readonly env: NodeJS.ProcessEnv = { ...process.env, XDEBUG_MODE: 'off' };
  readonly #words: readonly string[];

  constructor(command: string) {
    // A backslash is part of a path on Windows, and variables are the user's shell's to expand.
    const words =
      existsSync(command) || !/\s/.test(command)
        ? [command]
        : parse(command, (name) => `$${name}`, { escape: process.platform === 'win32' ? '^' : '\\' });
    const [program, ...rest] = words.filter((word) => typeof word === 'string');
    if (!program || rest.length + 1 < words.length)
      throw new InputError(`--php takes a program and its arguments, with no shell syntax: ${command}`);
    [this.program, this.#words] = [program, rest];
  }

  running(script: string, flags: readonly string[] = []): Program {
    return { command: this.program, args: [...this.#words, ...QUIET, ...flags, script], env: this.env };
  }

  /** What `php -l` finds wrong with a file, which it does not run. */
  syntaxErrorIn(file: string): string | undefined {
    const { command, args, env } = this.running(file, ['-dlog_errors=0', '-l']);
    const { stderr, status } = spawn.sync(command, [...args], { env, encoding: 'utf8' });
    return status ? stderr.trim().split('\n')[0] : undefined;
  }

  /** The error for a process that did not start with this message, if that is because there is no such program. */
  notFound(message: string): InputError | undefined {
    if (!message.endsWith(`${this.program} was not found`)) return undefined;
    return new InputError(
      `${this.program} was not found. Install PHP 8.1 or later and its mongodb extension ` +
        '(Debian, Ubuntu: apt-get install php-cli php-mongodb), or name the binary: --php /path/to/php',
    );
  }
}
