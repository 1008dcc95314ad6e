import { documentOf, eachElement } from '../../properties/implementations/server/wire.js';
import { MAX_DOCUMENT_BYTES } from '../../reference/limits.js';
import { BsonFlaw, tryReadBson, tryReadBsonUpTo } from '../../vectors/bson/read-bson.js';
import type { ObjectValue, Value } from '../../vectors/value.js';
import type { ByteWindow } from './byte-window.js';

/** MongoDB's limit, and its own headroom above that. A search for the next document looks at nothing larger. */
const MAX_STORED_BYTES = 16 * 1024 * 1024 + 16 * 1024;

/** Enough of a document with a wrong length to find its `_id` in. */
const GLIMPSE_BYTES = 1024;

const MAX_VALUES_OF_A_TREE = 200_000;
const MAX_ID_BYTES = 1024;

export type Frame =
  | {
      readonly offset: number;
      readonly bytes: Buffer;
      readonly tree: ObjectValue;
      /** Whether the tree has all of the values, and not only the first. */
      readonly isWhole: boolean;
    }
  | {
      readonly offset: number;
      readonly problem: string | BsonFlaw;
      readonly skippedBytes: number;
      /** As much of it as is at hand. */ readonly bytes?: Buffer;
    };

/** The documents of a dump. Where a length is wrong, it searches for the place where they resume. */
export async function* framesOf(window: ByteWindow): AsyncGenerator<Frame> {
  while (window.bytes.length > 0 || (await window.fill(1)))
    yield await frameAt(window, () => skipToNextDocument(window));
}

/** Takes one document off the window. `isOtherEnd` knows of anything but a document that may follow one. */
export async function frameAt(
  window: ByteWindow,
  skipDamage: () => Promise<void>,
  isOtherEnd?: (window: ByteWindow, start: number) => Promise<boolean>,
): Promise<Frame> {
  const { offset } = window;
  const wrongFrame = isFramed(window.bytes) ? undefined : await frameProblem(window, 0);
  const bytes = window.bytes.subarray(0, wrongFrame ? GLIMPSE_BYTES : window.bytes.readInt32LE(0));
  const read = wrongFrame ?? tryReadBsonUpTo(bytes, MAX_VALUES_OF_A_TREE);
  if (typeof read !== 'string' && !(read instanceof BsonFlaw)) {
    window.advance(bytes.length);
    return { offset, bytes, ...read };
  }
  // The length of a corrupt document is believed only if another, or the end, comes where it says.
  const isLengthRight =
    !wrongFrame &&
    (!(await window.fill(bytes.length + 1)) ||
      (await isOtherEnd?.(window, bytes.length)) ||
      !(await frameProblem(window, bytes.length)));
  if (isLengthRight) window.advance(bytes.length);
  else await skipDamage();
  const skippedBytes = window.offset - offset;
  return { offset, problem: read, skippedBytes, bytes: bytes.subarray(0, skippedBytes) };
}

/** Text and most other files begin with bytes that are far too large for a length. A dump does so only if it is damaged. */
export async function beginsLikeDocument(window: ByteWindow): Promise<boolean> {
  const hasIdFirst = (await window.fill(9)) && window.bytes.toString('latin1', 5, 9) === '_id\0';
  const isTooLarge = window.bytes.length >= 4 && window.bytes.readUInt32LE(0) > MAX_STORED_BYTES;
  return !isTooLarge || hasIdFirst || !(await frameProblem(window, 0));
}

function isFramed(bytes: Buffer): boolean {
  const length = bytes.length >= 5 ? bytes.readInt32LE(0) : 0;
  return length >= 5 && bytes[length - 1] === 0;
}

async function frameProblem(window: ByteWindow, start: number): Promise<string | undefined> {
  if (!(await window.fill(start + 5))) return `the input ends ${window.bytes.length - start} bytes into it`;
  const length = window.bytes.readInt32LE(start);
  if (length < 5 || length > MAX_DOCUMENT_BYTES) return `it claims ${length} bytes`;
  if (!(await window.fill(start + length)))
    return `it claims ${length} bytes and only ${window.bytes.length - start} are left`;
  return isFramed(window.bytes.subarray(start)) ? undefined : `it claims ${length} bytes and has no terminator there`;
}

/** An embedded document looks like any other, but only a top-level one is followed by another or by the end. */
async function skipToNextDocument(window: ByteWindow): Promise<void> {
  for (window.advance(1); window.bytes.length >= 5 || (await window.fill(5)); window.advance(1)) {
    if (!isPlausibleLength(window.bytes.readInt32LE(0))) continue;
    const length = await validLengthAt(window, 0);
    if (length && (!(await window.fill(length + 1)) || (await validLengthAt(window, length)))) return;
  }
  window.advance(window.bytes.length);
}

function isPlausibleLength(length: number): boolean {
  return length >= 5 && length <= MAX_STORED_BYTES;
}

export async function validLengthAt(window: ByteWindow, start: number): Promise<number | undefined> {
  const length = (await window.fill(start + 5)) ? window.bytes.readInt32LE(start) : 0;
  if (!isPlausibleLength(length)) return undefined;
  // Well ahead, or each candidate would copy the whole view to add a little.
  if (window.bytes.length < start + length) await window.fill(start + length + MAX_STORED_BYTES);
  const bytes = window.bytes.subarray(start, start + length);
  return isFramed(bytes) && !(tryReadBsonUpTo(bytes, 0) instanceof BsonFlaw) ? length : undefined;
}

/** Read from a copy, which does not keep the document alive. One that is too long to show is left out. */
export function idOf(bytes: Buffer): Value | undefined {
  for (const element of eachElement(bytes)) {
    if (element.key !== '_id') continue;
    const read = element.payload.length <= MAX_ID_BYTES && tryReadBson(documentOf([element]));
    return read && !(read instanceof BsonFlaw) ? read.entries[0]?.[1] : undefined;
  }
  return undefined;
}
