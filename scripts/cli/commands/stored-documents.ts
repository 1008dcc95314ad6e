import { existsSync, statSync } from 'node:fs';
import type { DumpOptions } from '../../../properties/classes/earlier/check-dump.js';
import type { SamplesOptions } from '../../../properties/classes/samples/check-samples.js';
import { loadSamples } from '../../../properties/classes/samples/sample-files.js';
import { InputError } from '../../../vectors/input-error.js';
import { entriesOf } from '../../dump/entries.js';
import { sourcesAt } from '../../dump/sources.js';
import type { Io } from '../io.js';

/** The flags of the classes command that give it stored documents. */
export interface StoredFlags {
  readonly samples?: string;
  readonly updateSamples?: boolean;
  readonly dump?: readonly string[];
  readonly collection?: readonly string[];
  readonly verbose?: boolean;
}

/** `files` are those that no output may replace. */
export function storedDocumentsOf(
  flags: StoredFlags,
  io: Io,
): { samples?: SamplesOptions; dump?: DumpOptions; files: string[] } {
  const { dump: paths, collection: pairs = [], verbose: showsValues = false } = flags;
  if (pairs.length > 0 && !paths) throw new InputError('--collection needs --dump PATH');
  const samples = samplesOf(flags);
  const sources = (paths ?? []).flatMap((path) => sourcesAt(path, io.stdin));
  return {
    samples,
    dump: paths && { entries: entriesOf(sources), collections: collectionsOf(pairs), showsValues },
    files: [...(samples?.files ?? []).map(({ path }) => path), ...sources.map(({ name }) => name)],
  };
}

function samplesOf({ samples: folder, updateSamples: updates = false }: StoredFlags): SamplesOptions | undefined {
  if (folder === undefined) {
    if (updates) throw new InputError('--update-samples needs --samples DIR');
    return undefined;
  }
  if (folder === '' || (existsSync(folder) && !statSync(folder).isDirectory()))
    throw new InputError(`--samples needs a folder, and ${JSON.stringify(folder)} is not a folder`);
  if (existsSync(folder)) return { folder, files: loadSamples(folder), updates };
  if (!updates) throw new InputError(`the folder ${folder} does not exist; add --update-samples to write it`);
  return { folder, files: [], updates };
}

function collectionsOf(pairs: readonly string[]): Map<string, string> {
  const collections = new Map<string, string>();
  for (const pair of pairs) {
    const [, name, className] = /^(.+)=([^=]+)$/.exec(pair) ?? [];
    if (!name || !className)
      throw new InputError(`write --collection ${pair} as NAME=CLASS, such as 'users=App\\User'`);
    if (collections.has(name)) throw new InputError(`--collection names ${name} twice`);
    collections.set(name, className);
  }
  return collections;
}
