import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from './temporary-folder.js';

const LOADS_EXTENSION = /^[ \t]*extension[ \t]*=[^;\r\n]*mongodb(\.so|\.dll)?["']?[ \t]*(?=;|\r?$)/gim;

/** How to start PHP with other settings. */
export interface IniSettings {
  readonly flags: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** Copies of PHP's ini files, given in base64, without the line that loads the extension. Undefined if none has it. */
export function withoutExtension(ini: string, scanned: readonly string[]): IniSettings | undefined {
  // As Latin-1, any bytes come back as they were.
  const texts = [ini, ...scanned].map((file) => Buffer.from(file, 'base64').toString('latin1'));
  const [main = '', ...others] = texts.map((text) => text.replace(LOADS_EXTENSION, ''));
  if ([main, ...others].join() === texts.join()) return undefined;
  const folder = temporaryFolder('ini');
  mkdirSync(join(folder, 'conf.d'));
  writeFileSync(join(folder, 'php.ini'), main, 'latin1');
  for (const [index, text] of others.entries())
    writeFileSync(join(folder, 'conf.d', `${1000 + index}.ini`), text, 'latin1');
  return { flags: ['-c', join(folder, 'php.ini')], env: { PHP_INI_SCAN_DIR: join(folder, 'conf.d') } };
}
