import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { unescape as unescaped } from 'node:querystring';
import { gunzipSync } from 'node:zlib';
import { onFile } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';
import { BUCKETS, readMetadata, type Metadata } from './metadata.js';

const DATA_FILE = /\.bson(\.gz)?$/i;
const DUMP_FILE = /\.(bson|metadata\.json)(\.gz)?$/i;
/** mongodump keeps this much of a name that is too long for a file, and adds a hash. */
const KEPT_OF_LONG_NAME = 208;

export interface DumpFile {
  readonly name: string;
  readonly collection: string;
  /** What is wrong with a file of metadata, which has no documents to read. */
  readonly damage?: string;
}

export function collectionOf(file: string): string {
  return unescaped(basename(file).replace(DUMP_FILE, '').replaceAll('+', ' '));
}

/** Each file of data, and each file of metadata that is damaged or has no data beside it. */
export function filesOfDump(folder: string): DumpFile[] {
  const files = onFile('read', folder, () => readdirSync(folder, { recursive: true, encoding: 'utf8' }))
    .map((name) => join(folder, name))
    .filter((file) => DUMP_FILE.test(file) && statSync(file).isFile())
    .sort();
  if (files.length === 0) throw new InputError(`cannot read ${folder}: it is a folder with no .bson file in it`);
  const stems = new Set(files.filter((file) => DATA_FILE.test(file)).map((file) => stemOf(file)));
  return files.flatMap((name): DumpFile[] => {
    const parent = dirname(resolve(name));
    const isOplog = collectionOf(name) === 'oplog' && parent === resolve(folder);
    const collection = isOplog ? 'oplog' : `${unescaped(basename(parent))}.${collectionOf(name)}`;
    if (DATA_FILE.test(name)) return [{ name, collection }];
    const damage = damageOf(name, stems);
    return damage ? [{ name, collection, damage }] : [];
  });
}

function damageOf(file: string, dataStems: ReadonlySet<string>): string | undefined {
  const metadata = metadataIn(file);
  if (!metadata) return `${file} is damaged`;
  const prefixes = metadata.options?.timeseries ? ['', BUCKETS] : [''];
  const hasData = prefixes.some((prefix) => dataStems.has(stemOf(file, prefix)));
  return hasData || metadata.options?.viewOn ? undefined : `${file} has no .bson file beside it`;
}

/** What a collection's files have in common. */
function stemOf(file: string, prefix = ''): string {
  return join(dirname(file), (prefix + basename(file).replace(DUMP_FILE, '')).slice(0, KEPT_OF_LONG_NAME));
}

function metadataIn(file: string): Metadata | undefined {
  const bytes = onFile('read', file, () => readFileSync(file));
  try {
    return readMetadata(String(/\.gz$/i.test(file) ? gunzipSync(bytes) : bytes));
  } catch {
    return undefined;
  }
}
