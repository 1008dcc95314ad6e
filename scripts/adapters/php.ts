import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { childProcess, type ChildProcessOptions } from '../../properties/implementations/child-process.js';
import type { Implementation } from '../../properties/implementations/implementation.js';
import { onFile } from '../../vectors/files/text-file.js';
import { InputError, messageOf } from '../../vectors/input-error.js';
import { packagePath } from '../../vectors/package-files.js';

export const PHP_ADAPTER = packagePath('scripts', 'adapters', 'php', 'adapter.php');

const PROBE_TIMEOUT_MS = 15_000;

/** Prints the flags that load every extension of the ini files but mongodb, or nothing if it isn't among them. */
const FLAGS_WITHOUT_EXTENSION = `
  $files = array_filter(array_map('trim', [php_ini_loaded_file(), ...explode(',', php_ini_scanned_files() ?: '')]));
  preg_match_all('/^\\s*extension\\s*=\\s*"?([^"\\s;]+)/m', implode("\\n", array_map('file_get_contents', $files)), $found);
  $others = preg_grep('/mongodb/', $found[1], PREG_GREP_INVERT);
  if ($others === $found[1]) exit;
  echo "-n\\n-dextension_dir=", ini_get('extension_dir'), "\\n";
  foreach ($others as $name) echo "-dextension=$name\\n";
`;

export interface PhpOptions extends Pick<ChildProcessOptions, 'timeoutMs'> {
  readonly binary?: string;
  /** A file that loads an implementation written in PHP. */
  readonly bootstrap?: string;
}

/** ext-mongodb, or an implementation written in PHP, through the bundled adapter. */
export function phpImplementation({ binary = 'php', bootstrap, timeoutMs }: PhpOptions = {}): Implementation {
  if (bootstrap !== undefined) onFile('read', bootstrap, () => accessSync(bootstrap, constants.R_OK));
  const args =
    bootstrap === undefined
      ? [PHP_ADAPTER]
      : [...flagsForBootstrap(binary, bootstrap), PHP_ADAPTER, resolve(bootstrap)];
  const adapter = childProcess(binary, args, { timeoutMs, keepsSpare: bootstrap === undefined });
  return {
    start: (classes) =>
      adapter.start(classes).catch((error: unknown) => {
        if (!messageOf(error).endsWith(`${binary} was not found`)) throw error;
        throw new InputError(
          `${binary} was not found. Install PHP 8.1 or later and its mongodb extension ` +
            '(Debian, Ubuntu: apt-get install php-cli php-mongodb), or name the binary: --php /path/to/php',
        );
      }),
    answer: (request) => adapter.answer(request),
    restart: async () => adapter.restart?.(),
    stop: () => adapter.stop(),
  };
}

/** The extension's classes hide those of an implementation in PHP, so it is left out if the bootstrap fails with it. */
function flagsForBootstrap(binary: string, bootstrap: string): string[] {
  const options = { input: '', encoding: 'utf8', timeout: PROBE_TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  const { status, error } = spawnSync(binary, [PHP_ADAPTER, resolve(bootstrap)], options);
  if (status === 0 || error) return [];
  const { stdout } = spawnSync(binary, ['-r', FLAGS_WITHOUT_EXTENSION], options);
  return stdout.split('\n').filter((line) => line.startsWith('-'));
}
