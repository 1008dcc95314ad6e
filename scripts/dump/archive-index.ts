import { entryAt, type ObjectValue } from '../../vectors/value.js';
import { Crc64 } from './crc64.js';
import { BUCKETS, readMetadata } from './metadata.js';

export interface Collection {
  /** As its blocks give it. */
  name: string;
  readonly sum: Crc64;
  isEnded: boolean;
}

/** The collections that an archive lists at its start, to which its blocks have to keep. */
export class ArchiveIndex {
  readonly #byName = new Map<string, Collection>();

  /** Takes one entry of the list, and says what is wrong with it. */
  add(entry: ObjectValue): string | undefined {
    const [db, name = '', text, type] = ['db', 'collection', 'metadata', 'type'].map((key) => textAt(entry, key));
    const collection = this.#open(namespaceOf(db, name));
    // Before server 8.3, the blocks of a time series have the name of its buckets.
    if (type === 'timeseries') this.#byName.set(namespaceOf(db, BUCKETS + name), collection);
    // The oplog's is empty.
    const metadata = text === '' ? {} : readMetadata(text ?? '');
    const isSound = metadata && name !== '' && (metadata.collectionName ?? name) === name;
    return isSound ? undefined : `the metadata of ${collection.name} is damaged`;
  }

  /** The collection that a block belongs to, and what is wrong with the block's header. */
  enter(header: ObjectValue): { collection: Collection; damage?: string } {
    const name = namespaceOf(textAt(header, 'db'), textAt(header, 'collection') ?? '');
    const listed = this.#byName.get(name);
    if (listed && !listed.isEnded) return { collection: Object.assign(listed, { name }) };
    const damage = listed
      ? `a block of ${name} comes after the end of that collection`
      : `a block names ${name || 'no collection'}, which the archive's metadata does not list`;
    return { collection: this.#open(name), damage };
  }

  unfinished(): Collection[] {
    return [...new Set(this.#byName.values())].filter(({ isEnded }) => !isEnded);
  }

  #open(name: string): Collection {
    const collection = { name, sum: new Crc64(), isEnded: false };
    this.#byName.set(name, collection);
    return collection;
  }
}

export function textAt(document: ObjectValue, key: string): string | undefined {
  const value = entryAt(document, key)?.[1];
  return value?.kind === 'string' ? value.value : undefined;
}

function namespaceOf(db: string | undefined, name: string): string {
  return db ? `${db}.${name}` : name;
}
