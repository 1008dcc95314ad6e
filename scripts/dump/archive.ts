import { eachElement } from '../../properties/implementations/server/wire.js';
import { entryAt, type ObjectValue } from '../../vectors/value.js';
import { ArchiveIndex, textAt, type Collection } from './archive-index.js';
import type { ByteWindow } from './byte-window.js';
import type { DumpFinding } from './findings.js';
import { frameAt, validLengthAt, type Frame } from './frames.js';

const MAGIC = Buffer.from('6de29981', 'hex');
const END_OF_BLOCK = -1;

/** No more documents of this collection follow. */
export interface CollectionEnd {
  readonly offset: number;
  readonly isEnd: true;
  /** Why some of them are missing or changed. */
  readonly loss?: DumpFinding;
}

export type Piece = readonly [collection: string, Frame | CollectionEnd];

export function lossOf(kind: DumpFinding['kind'], what: string, offset: number): CollectionEnd {
  return {
    offset,
    isEnd: true,
    loss: { kind, what, path: [], effect: 'mongorestore cannot restore all that was dumped' },
  };
}

/** Whether it begins as an archive does, as far as it goes. */
export async function isArchive(window: ByteWindow): Promise<boolean> {
  await window.fill(MAGIC.length);
  const start = window.bytes.subarray(0, MAGIC.length);
  return start.length > 0 && start.equals(MAGIC.subarray(0, start.length));
}

/** The documents of a `mongodump --archive`, and the end of each collection. Their blocks may alternate. */
export async function* archivePieces(window: ByteWindow): AsyncGenerator<Piece, void> {
  const index = new ArchiveIndex();
  let current: Collection | undefined;
  let place = 'start' as 'start' | 'metadata' | 'header' | 'data';
  window.advance(Math.min(MAGIC.length, window.bytes.length));
  while (window.bytes.length >= 4 || (await window.fill(4))) {
    const { offset } = window;
    let damage: string | undefined;
    if (await isAtEndOfBlock(window)) {
      window.advance(4);
      if (place === 'start' || place === 'header') yield ['', lossOf('damaged-dump', 'a header is missing', offset)];
      [place, current] = ['header', undefined];
      continue;
    }
    const frame = await frameAt(window, () => skipToEndOfBlock(window), isAtEndOfBlock);
    if ('problem' in frame || place === 'data') {
      current?.sum.update(frame.bytes ?? Buffer.alloc(0));
      yield [current?.name ?? '', frame];
      if (current?.isEnded) [damage, current] = [`documents come after the end of ${current.name}`, undefined];
    } else if (place === 'start') {
      if (textAt(frame.tree, 'version') === undefined) damage = "the archive's header has no version";
    } else if (place === 'metadata') damage = index.add(frame.tree);
    else {
      ({ collection: current, damage } = index.enter(frame.tree));
      const isLast = entryAt(frame.tree, 'EOF')?.[1];
      current.isEnded = isLast?.kind === 'bool' && isLast.value;
      if (current.isEnded) yield [current.name, endOf(current, frame.tree, offset)];
    }
    if (damage) yield [current?.name ?? '', lossOf('damaged-dump', damage, offset)];
    place = place === 'start' || place === 'metadata' ? 'metadata' : 'data';
  }
  const cut = (what: string): CollectionEnd =>
    lossOf('cut-short', `the archive ends before the end of ${what}`, window.offset);
  const unfinished = index.unfinished();
  for (const { name } of unfinished) yield [name, cut(name)];
  if (place === 'start' || place === 'metadata') yield ['', cut('its list of collections')];
  else if (unfinished.length === 0 && (place === 'data' || window.bytes.length > 0))
    yield [current?.name ?? '', cut('its last block')];
}

function endOf({ name, sum }: Collection, header: ObjectValue, offset: number): CollectionEnd {
  const stored = entryAt(header, 'CRC')?.[1];
  if (stored && 'value' in stored && stored.value === sum.value) return { offset, isEnd: true };
  return lossOf('wrong-crc', `the documents of ${name} do not match their CRC`, offset);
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
    for (const { key } of length ? eachElement(window.bytes.subarray(4, 4 + length)) : []) if (key === 'EOF') return;
  }
  window.advance(window.bytes.length);
}
