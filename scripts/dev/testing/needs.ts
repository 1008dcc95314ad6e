import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { test } from 'node:test';
import { quote } from 'shell-quote';
import { loadBaseline } from '../../../properties/stored/baseline-file.js';
import { packagePath } from '../../../vectors/package-files.js';

/** Test options that skip, and say why, unless the thing is there. CI sets NO_SKIPS, and then it must be. */
export function needs(isThere, what) {
  if (!isThere && process.env.NO_SKIPS) throw new Error(`Missing: ${what}`);
  return { skip: isThere ? false : `needs ${what}` };
}

function extensionOf(name) {
  const binary = name.includes('/') ? resolve(name) : name;
  return {
    binary,
    version: spawnSync(binary, ['-r', 'echo phpversion("mongodb");'], { encoding: 'utf8' }).stdout ?? '',
  };
}

/** Each PHP of PHP_BINARIES, or the one on PATH, with the version of its extension. */
export const EXTENSIONS = (process.env.PHP_BINARIES ?? 'php').split(delimiter).map(extensionOf);

export const needsFirstExtension = () =>
  needs(EXTENSIONS[0].version.startsWith('1.15.'), 'ext-mongodb 1.15 in the first PHP');

export function testEachExtension(name, body) {
  for (const extension of EXTENSIONS) {
    const options = needs(/^(1\.15|2\.0)\./.test(extension.version), 'PHP with ext-mongodb 1.15 or 2.0');
    test(`${name} (${extension.version || extension.binary})`, options, (context) => body(extension, context));
  }
}

/** The version of PHP_NEWEST moves on, so not even NO_SKIPS asks for it. */
export function testNewestExtension(name, body) {
  const newest = process.env.PHP_NEWEST ? extensionOf(process.env.PHP_NEWEST) : undefined;
  const skip = newest?.version === '2.5.5' ? false : 'needs PHP_NEWEST, a PHP with ext-mongodb 2.5.5';
  test(`${name} (2.5.5)`, { skip }, (context) => body(newest, context));
}

export function testEveryExtension(name, body) {
  testEachExtension(name, body);
  testNewestExtension(name, body);
}

/** The command for `--php` that the shipped baselines were written with. */
export const withOpcache = (binary) =>
  hasModule('-dopcache.enable_cli=1', 'Zend OPcache', binary) ? binary : quote([binary, '-dzend_extension=opcache']);

export const minorOf = (version) => version.split('.').slice(0, 2).join('.');
export const shippedBaseline = (version) =>
  loadBaseline(packagePath('scripts', 'adapters', 'php', 'baselines', `ext-mongodb-${minorOf(version)}.json`));

export const CORPUS = packagePath('..', 'shared', 'data', 'bson-corpus');
export const needsCorpus = () => needs(existsSync(CORPUS), 'the BSON corpus in ../shared/data/bson-corpus');

export const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** Whether PHP, started with this flag, has the extension of this name. */
export const hasModule = (flag, name, binary = EXTENSIONS[0].binary) =>
  spawnSync(binary, [flag, '-r', `exit(extension_loaded('${name}') ? 0 : 1);`]).status === 0;

export const needsBarePhp = () =>
  needs(hasModule('-n', 'Core') && !hasModule('-n', 'mongodb'), 'a first PHP that -n starts without ext-mongodb');

/** For npm 12, driver 8 and fast-check 5, which don't run on Node 20. */
export const NODE_24 = parseInt(process.versions.node) >= 24 ? process.execPath : process.env.NODE_24;
export const needsNode24 = () => needs(NODE_24, 'NODE_24, the path of Node 24 or later');
