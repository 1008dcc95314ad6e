import { readBson } from '../../../vectors/bson/read-bson.js';
import { entryAt, type ObjectValue } from '../../../vectors/value.js';
import type { ByteWindow } from './byte-window.js';
import { frameAt, validLengthAt, type Frame } from './frames.js';

const MAGIC = 0x8199e26d;
const END_OF_BLOCK = -1;

export async function isArchive(window: ByteWindow): Promise<boolean> {
  return (await window.fill(4)) && window.bytes.readUInt32LE() === MAGIC;
}

/** The documents of a `mongodump --archive`, each with its collection. The blocks of collections may alternate. */
export async function* archiveFrames(window: ByteWindow): AsyncGenerator<[string, Frame], void> {
  const unfinished = new Set<string>();
  window.advance(4);
  let collection = '';
  // What comes before the first end of a block is a header, and each collection's metadata.
  for (let place: 'prelude' | 'header' | 'data' = 'prelude'; ;) {
    if (window.bytes.length < 4 && !(await window.fill(1))) {
      const problem =
        unfinished.size > 0
          ? `the archive ends before the end of ${[...unfinished].join(', ')}`
          : 'the archive ends inside a block';
      if (place !== 'header' || unfinished.size > 0)
        yield [collection, { offset: window.offset, problem, skippedBytes: 0 }];
      return;
    }
    if (await isAtEndOfBlock(window)) {
      window.advance(4);
      place = 'header';
      continue;
    }
    const frame = await frameAt(window, () => skipToEndOfBlock(window), isAtEndOfBlock);
    if ('problem' in frame || place === 'data') yield [collection, frame];
    else if (place === 'header') {
      collection = collectionOf(frame.tree);
      const isLast = entryAt(frame.tree, 'EOF')?.[1];
      unfinished[isLast?.kind === 'bool' && isLast.value ? 'delete' : 'add'](collection);
    }
    if (place === 'header') place = 'data';
  }
}

function collectionOf(header: ObjectValue): string {
  const names = ['db', 'collection'].map((key) => entryAt(header, key)?.[1]);
  return names.flatMap((name) => (name?.kind === 'string' && name.value !== '' ? [name.value] : [])).join('.');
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
