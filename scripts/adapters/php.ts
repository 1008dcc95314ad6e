import { resolve } from 'node:path';
import { childProcess, type ChildProcessOptions } from '../../properties/implementations/child-process.js';
import type { Identity, Implementation } from '../../properties/implementations/implementation.js';
import { readPhpFile } from '../../properties/php/php-command.js';
import { printable } from '../../properties/show/printable.js';
import { messageOf } from '../../vectors/input-error.js';
import { AdapterCommand, PHP_ADAPTER } from './adapter-command.js';
import { composerPackage } from './composer.js';

export { PHP_ADAPTER };

export interface PhpOptions extends Pick<ChildProcessOptions, 'timeoutMs'> {
  /** A program, or a command with its arguments. */
  readonly binary?: string;
  /** A file that loads an implementation written in PHP. */
  readonly bootstrap?: string;
  /** Where each process is to leave the lines that it ran. */
  readonly coverageFolder?: string;
}

/** ext-mongodb, or an implementation written in PHP, through the bundled adapter. */
export function phpImplementation({
  binary = 'php',
  bootstrap,
  timeoutMs,
  coverageFolder,
}: PhpOptions = {}): Implementation {
  const php = new AdapterCommand(binary);
  if (bootstrap !== undefined) {
    readPhpFile(bootstrap);
    php.makeWayFor(resolve(bootstrap));
  }
  if (coverageFolder !== undefined) php.enableCoverage();
  const always = [
    ...(coverageFolder === undefined ? [] : [`--coverage=${coverageFolder}`]),
    ...(bootstrap === undefined ? [] : [resolve(bootstrap)]),
  ];
  // A user's code may not bear running twice at once.
  const settings = { timeoutMs, keepsSpare: bootstrap === undefined, env: php.env, isBundled: true };
  const adapterWith = (...options: string[]): Implementation =>
    childProcess(php.program, php.argumentsFor([...options, ...always]), settings);
  let adapter = adapterWith();
  const named = (identity: Identity): Identity => ({
    ...identity,
    ...(bootstrap !== undefined && composerPackage(bootstrap)),
  });
  return {
    async start(classes) {
      try {
        return named(await adapter.start(classes));
      } catch (error) {
        const missing = php.notFound(messageOf(error));
        if (missing) throw missing;
        // A driver that hangs or dies on connecting can still be checked where it needs no server.
        await adapter.stop();
        adapter = adapterWith(`--offline=with the server, ${printable(messageOf(error))}`);
        return named(await adapter.start(classes));
      }
    },
    answer: (request) => adapter.answer(request),
    restart: async () => adapter.restart?.(),
    repeat: async (...repetition) => adapter.repeat?.(...repetition),
    stop: () => adapter.stop(),
    ending: () => adapter.ending?.(),
  };
}
