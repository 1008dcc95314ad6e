import spawn from 'cross-spawn';
import { PhpCommand } from '../../properties/php/php-command.js';
import { withoutExtension, type IniSettings } from '../../properties/php/php-ini.js';
import { InputError } from '../../vectors/input-error.js';
import { packagePath } from '../../vectors/package-files.js';

export const PHP_ADAPTER = packagePath('scripts', 'adapters', 'php', 'adapter.php');

const PROBE_TIMEOUT_MS = 60_000;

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

/** The command that starts the PHP adapter, and the flags that a run needs on it. */
export class AdapterCommand extends PhpCommand {
  #flags: readonly string[] = [];

  argumentsFor(adapterArguments: readonly string[], flags = this.#flags): string[] {
    return [...this.running(PHP_ADAPTER, [...WITH_OPCACHE, ...flags]).args, ...adapterArguments];
  }

  /** PHP never autoloads a class that the extension has, so the extension is left out if the bootstrap offers any. */
  makeWayFor(bootstrap: string): void {
    const { classes = [], ini = '', scanned = [] } = this.#probe(['--probe']).answer ?? {};
    if (classes.length === 0) return;
    const offered = [`--offered=${classes.join(',')}`, bootstrap];
    const without = withoutExtension(ini, scanned);
    const use = ({ flags, env }: IniSettings): void => {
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
    { flags, env }: IniSettings = { flags: this.#flags },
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
