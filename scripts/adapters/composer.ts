import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readJsonFile } from '../../vectors/files/json-file.js';
import { isJsonObject } from '../../vectors/notation/json-fields.js';

/** The name and version in the composer.json beside the bootstrap file, or beside its folder, such as `vendor`. */
export function composerPackage(bootstrap: string): { name?: string; version?: string } {
  const folder = dirname(resolve(bootstrap));
  const manifest = [folder, dirname(folder)]
    .map((each) => join(each, 'composer.json'))
    .find((path) => existsSync(path));
  const json = manifest === undefined ? undefined : readJsonFile(manifest);
  if (manifest === undefined || !isJsonObject(json)) return {};
  const name = typeof json.name === 'string' ? json.name : basename(dirname(manifest));
  return typeof json.version === 'string' ? { name, version: json.version } : { name };
}
