import { readBson } from '../../../vectors/bson/read-bson.js';
import { entryAt, type ObjectValue } from '../../../vectors/value.js';
import type { ByteWindow } from './byte-window.js';
import { Crc64 } from './crc64.js';
import type { Finding } from './findings.js';
import { frameAt, validLengthAt, type Frame } from './frames.js';

const MAGIC = Buffer.from('6de29981', 'hex');
const END_OF_BLOCK = -1;

/** No more documents of this collection follow. */
export interface CollectionEnd {
  readonly offset: number;
  readonly isEnd: true;
  /** Why some of them are missing or changed. */
  readonly loss?: Finding;
}

export type Piece = readonly [collection: string, Frame | CollectionEnd];

const REFUSED = { path: [], effect: 'mongorestore refuses the archive' };

/** Whether it begins as an archive does, as far as it goes. */
export async function isArchive(window: ByteWindow): Promise<boolean> {
  await window.fill(MAGIC.length);
  const start = window.bytes.subarray(0, MAGIC.length);
  return start.length > 0 && start.equals(MAGIC.subarray(0, start.length));
}

/** The documents of a `mongodump --archive`, and the end of each collection. Their blocks may alternate. */
export async function* archivePieces(window: ByteWindow): AsyncGenerator<Piece, void> {
  const unfinished = new Map<string, Crc64>();
  let collection = '';
  // What comes before the first end of a block is a header, and each collection's metadata.
  let place = 'prelude' as 'prelude' | 'header' | 'data';
  window.advance(Math.min(MAGIC.length, window.bytes.length));
  while (window.bytes.length >= 4 || (await window.fill(4))) {
    if (await isAtEndOfBlock(window)) {
      window.advance(4);
      place = 'header';
      continue;
    }
    const frame = await frameAt(window, () => skipToEndOfBlock(window), isAtEndOfBlock);
    if ('problem' in frame || place === 'data') {
      unfinished.get(collection)?.update(frame.bytes ?? Buffer.alloc(0));
      yield [place === 'data' ? collection : '', frame];
    } else if (entryAt(frame.tree, 'collection')) {
      collection = collectionOf(frame.tree);
      const sum = unfinished.get(collection) ?? new Crc64();
      unfinished.set(collection, sum);
      const isLast = entryAt(frame.tree, 'EOF')?.[1];
      if (isLast?.kind === 'bool' && isLast.value) {
        unfinished.delete(collection);
        yield [collection, { offset: frame.offset, isEnd: true, loss: wrongSum(frame.tree, sum, collection) }];
      }
    }
    if (place === 'header') place = 'data';
  }
  const cut = (what: string): CollectionEnd => ({
    offset: window.offset,
    isEnd: true,
    loss: { ...REFUSED, kind: 'cut-short', what: `the archive ends before the end of ${what}` },
  });
  for (const name of unfinished.keys()) yield [name, cut(name)];
  if (place === 'prelude') yield ['', cut('its list of collections')];
  else if (unfinished.size === 0 && (place === 'data' || window.bytes.length > 0))
    yield [collection, cut(`the last block, of ${collection}`)];
}

function wrongSum(header: ObjectValue, sum: Crc64, collection: string): Finding | undefined {
  const stored = entryAt(header, 'CRC')?.[1];
  if (stored && 'value' in stored && stored.value === sum.value) return undefined;
  return { ...REFUSED, kind: 'wrong-crc', what: `the documents of ${collection} do not match their CRC` };
}

function collectionOf(header: ObjectValue): string {
  const [db, name = '', type] = ['db', 'collection', 'type'].map((key) => {
    const value = entryAt(header, key)?.[1];
    return value?.kind === 'string' ? value.value : undefined;
  });
  // The metadata names a time series, and the blocks hold its buckets.
  return [db, type === 'timeseries' ? `system.buckets.${name}` : name].filter(Boolean).join('.');
}

async function isAtEndOfBlock(window: ByteWindow, start = 0): Promise<boolean> {
  return (
    (window.bytes.length >= start + 4 || (await window.fill(start + 4))) &&
    window.bytes.readInt32LE(start) === END_OF_BLOCK
  );
}

/** The int -1 in a document looks like the end of a block, but no block's header follows it. */
async function skipToEndOfBlock(window: ByteWindow): Promise<void> {
  for (window.advance(1); window.bytes.length >= 4 || (await window.fill(4)); window.advance(1)) {
    if (window.bytes.readInt32LE() !== END_OF_BLOCK) continue;
    const length = await validLengthAt(window, 4);
    if (length && entryAt(readBson(window.bytes.subarray(4, 4 + length)), 'EOF')) return;
  }
  window.advance(window.bytes.length);
}
