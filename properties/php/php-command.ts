import spawn from 'cross-spawn';
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'shell-quote';
import type { Program } from '../implementations/process-group.js';
import { onFile, utf16Encoding } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';
import { packagePath } from '../../vectors/package-files.js';

import { withoutExtension, type Settings } from './php-ini.js';

export const PHP_ADAPTER = packagePath('scripts', 'adapters', 'php', 'adapter.php');

const PROBE_TIMEOUT_MS = 60_000;

/** So that nothing in the user's php.ini writes to the protocol's stream, or ends a deep case. */
const QUIET = ['-ddisplay_errors=stderr', '-dhtml_errors=0', '-dauto_prepend_file=', '-dxdebug.mode=off'];

/** Only OPcache makes immutable arrays. It need not optimize, which would slow each start. */
const WITH_OPCACHE = [
  '-dopcache.enable=1',
  '-dopcache.enable_cli=1',
  '-dopcache.optimization_level=0',
  '-dopcache.preload=',
];

/** With these gone, an implementation in PHP may define them and still use the extension's value classes. */
const WITHOUT_FUNCTIONS = '-ddisable_functions=mongodb\\bson\\fromphp,mongodb\\bson\\tophp';

interface Probed {
  readonly classes: readonly string[];
  readonly ini?: string;
  readonly scanned?: readonly string[];
  readonly hasCoverage?: boolean;
}

/** The bytes of a file that PHP is to run. */
export function readPhpFile(path: string): Buffer {
  const bytes = onFile('read', path, () => readFileSync(path));
  if (utf16Encoding(bytes)) throw new InputError(`${path} is saved as UTF-16, which PHP cannot run; save it as UTF-8`);
  return bytes;
}

/** The command that starts PHP, and the flags that a run needs on it. */
export class PhpCommand {
  readonly program: string;
  readonly env: NodeJS.ProcessEnv = { ...process.env, XDEBUG_MODE: 'off' };
  readonly #words: readonly string[];
  #flags: readonly string[] = [];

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

  argumentsFor(adapterArguments: readonly string[], flags = this.#flags): string[] {
    return [...this.#words, ...QUIET, ...WITH_OPCACHE, ...flags, PHP_ADAPTER, ...adapterArguments];
  }

  /** Runs another script than the adapter, with no more flags than a clean standard output needs. */
  running(script: string): Program {
    return { command: this.program, args: [...this.#words, ...QUIET, script], env: this.env };
  }

  /** The error for a process that did not start with this message, if that is because there is no such program. */
  notFound(message: string): InputError | undefined {
    if (!message.endsWith(`${this.program} was not found`)) return undefined;
    return new InputError(
      `${this.program} was not found. Install PHP 8.1 or later and its mongodb extension ` +
        '(Debian, Ubuntu: apt-get install php-cli php-mongodb), or name the binary: --php /path/to/php',
    );
  }

  /** PHP never autoloads a class that the extension has, so the extension is left out if the bootstrap offers any. */
  makeWayFor(bootstrap: string): void {
    const { classes = [], ini = '', scanned = [] } = this.#probe(['--probe']).answer ?? {};
    if (classes.length === 0) return;
    const offered = [`--offered=${classes.join(',')}`, bootstrap];
    const without = withoutExtension(ini, scanned);
    const use = ({ flags, env }: Settings): void => {
      this.#flags = flags;
      Object.assign(this.env, env);
    };
    if (without && this.#probe(offered, without).answer?.classes.length) return use(without);
    use({ flags: [WITHOUT_FUNCTIONS] });
    const clash = /Cannot (?:re)?declare \w+ ([\w\\]+)/.exec(this.#probe(offered).stderr)?.[1];
    if (clash && without) use(without);
    else if (clash)
      throw new InputError(
        `${bootstrap} offers ${clash}, which the mongodb extension hides. Give --php a PHP without the extension`,
      );
  }

  /** Takes PCOV or Xdebug, whether or not php.ini loads it. */
  enableCoverage(): void {
    const settings = ['-dpcov.enabled=1', '-dpcov.directory=/', '-dxdebug.mode=coverage'];
    const loading = [[], ['-dextension=pcov'], ['-dzend_extension=xdebug']].map((flags) => [
      ...this.#flags,
      ...flags,
      ...settings,
    ]);
    this.env.XDEBUG_MODE = 'coverage';
    const flags = loading.find((each) => this.#probe(['--probe'], { flags: each }).answer?.hasCoverage);
    if (!flags)
      throw new InputError(
        '--coverage needs PCOV or Xdebug in this PHP. Install one: apt-get install php-pcov, or pecl install pcov',
      );
    this.#flags = flags;
  }

  #probe(
    adapterArguments: readonly string[],
    { flags, env }: Settings = { flags: this.#flags },
  ): { answer?: Probed; stderr: string } {
    const options = {
      input: '',
      encoding: 'utf8',
      timeout: PROBE_TIMEOUT_MS,
      killSignal: 'SIGKILL',
      env: { ...this.env, ...env },
    } as const;
    const { stdout, stderr, error } = spawn.sync(this.program, this.argumentsFor(adapterArguments, flags), options);
    const json = error ? undefined : /^probe (.*)$/m.exec(stdout)?.[1];
    return { answer: json === undefined ? undefined : (JSON.parse(json) as Probed), stderr: error ? '' : stderr };
  }
}
