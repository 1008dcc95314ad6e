import { isUtf8 } from 'node:buffer';
import * as ElementType from '../../reference/element-type.js';
import { array, bool, float, int, isContainer, NULL, stdClass, string } from '../value.js';
import type { Damaged, Entry, Flaw, ObjectValue, Value } from '../value.js';

export const MAX_DEPTH = 500;

export class BsonFlaw extends Error {
  override readonly name = 'BsonFlaw';

  constructor(
    readonly flaw: Flaw,
    message: string,
    readonly offset: number,
    readonly path: readonly string[],
  ) {
    super(message);
  }
}

/** Told of each stretch of bytes, once it has been read. */
export type SpanListener = (start: number, end: number, path: readonly string[], meaning: string | Value) => void;

/**
 * The tree of a BSON document, with nothing merged or renumbered. Throws a `BsonFlaw` for invalid BSON.
 * It shares no code with the reference, so that laws can rely on it.
 */
export function readBson(bytes: Buffer, onSpan?: SpanListener): ObjectValue {
  return new TreeReader(bytes, onSpan).root();
}

export function tryReadBson(bytes: Buffer, onSpan?: SpanListener): ObjectValue | BsonFlaw {
  return orFlaw(() => readBson(bytes, onSpan));
}

/** Checks all of the bytes, and keeps only the first values. A tree takes up to fifty times the memory of its bytes. */
export function tryReadBsonUpTo(bytes: Buffer, values: number): { tree: ObjectValue; isWhole: boolean } | BsonFlaw {
  const reader = new TreeReader(bytes, undefined, values);
  return orFlaw(() => ({ tree: reader.root(), isWhole: reader.room >= 0 }));
}

function orFlaw<T>(read: () => T): T | BsonFlaw {
  try {
    return read();
  } catch (error) {
    if (error instanceof BsonFlaw) return error;
    throw error;
  }
}

export function readBsonOrDamage(bytes: Buffer): ObjectValue | Damaged {
  const tree = tryReadBson(bytes);
  if (!(tree instanceof BsonFlaw)) return tree;
  return { kind: 'damaged', flaw: tree.flaw, type: ElementType.DOCUMENT, hex: bytes.toString('hex') };
}

class TreeReader {
  #offset = 0;
  readonly #path: string[] = [];
  /** ASCII is sliced from this, which spares a native call for each key. */
  #latin1 = '';

  constructor(
    private readonly bytes: Buffer,
    private readonly onSpan: SpanListener | undefined,
    /** For this many more values. */
    public room = Infinity,
  ) {}

  root(): ObjectValue {
    const { length } = this.bytes;
    if (length < 5) throw this.#flaw('frame', `${length} bytes are too few for a document`);
    const claimed = this.bytes.readInt32LE(0);
    if (claimed !== length) throw this.#flaw('frame', `the document claims ${claimed} bytes and has ${length}`);
    this.#latin1 = this.bytes.toString('latin1');
    return stdClass(this.#entries(length));
  }

  #flaw(flaw: Flaw, message: string): BsonFlaw {
    return new BsonFlaw(flaw, message, this.#offset, [...this.#path]);
  }

  #note(start: number, meaning: string | Value): void {
    this.onSpan?.(start, this.#offset, this.#path, meaning);
  }

  #skip(count: number, limit: number): number {
    if (count < 0 || this.#offset + count > limit) throw this.#flaw('value', `a value of ${count} bytes does not fit`);
    return (this.#offset += count) - count;
  }

  #int32(limit: number): number {
    return this.bytes.readInt32LE(this.#skip(4, limit));
  }

  #hex(count: number, limit: number): string {
    return this.bytes.toString('hex', this.#skip(count, limit), this.#offset);
  }

  #text(start: number, end: number): string {
    const latin1 = this.#latin1.slice(start, end);
    if (!/[\x80-\xff]/.test(latin1)) return latin1;
    const text = this.bytes.toString('utf8', start, end);
    if (!text.includes('\ufffd') || isUtf8(this.bytes.subarray(start, end))) return text;
    this.#offset = start;
    throw this.#flaw('utf8', 'text is not UTF-8');
  }

  #cString(limit: number): string {
    let end = this.#offset;
    while (end < limit && this.bytes[end] !== 0) end++;
    if (end >= limit) throw this.#flaw('value', 'a key or pattern has no terminator');
    return this.#text(this.#skip(end + 1 - this.#offset, limit), end);
  }

  #string(limit: number): string {
    const length = this.#int32(limit);
    const start = this.#skip(length, limit);
    if (length === 0 || this.bytes[this.#offset - 1] !== 0) throw this.#flaw('value', 'a string has no terminator');
    return this.#text(start, this.#offset - 1);
  }

  #entries(limit: number): Entry[] {
    if (this.#path.length > MAX_DEPTH) throw this.#flaw('depth', `nesting exceeds ${MAX_DEPTH} levels`);
    const frame = this.#path.length === 0 ? 'frame' : 'embedded-frame';
    const start = this.#offset;
    const length = this.#int32(limit);
    const end = start + length - 1;
    if (length >= 0 && length < 5) throw this.#flaw(frame, `a document claims only ${length} bytes`);
    if (length < 0 || end >= limit) throw this.#flaw('value', `a document of ${length} bytes does not fit`);
    if (this.onSpan) this.#note(start, `length: ${length} bytes`);
    if (this.bytes[end] !== 0) throw this.#flaw(frame, 'a document has no terminator');
    const entries: Entry[] = [];
    while (this.#offset < end) {
      if (this.room-- > 0) entries.push(this.#entry(end));
      else this.#entry(end);
    }
    this.#note(this.#offset++, 'end');
    return entries;
  }

  #entry(limit: number): Entry {
    const start = this.#offset++;
    const type = this.bytes.readUInt8(start);
    if (type === 0) throw this.#flaw('value', 'a document ends before its length says');
    const key = this.#cString(limit);
    this.#path.push(key);
    if (this.onSpan) this.#note(start, `${TYPE_NAMES.get(type) ?? 'unknown type'}, and its key`);
    const valueStart = this.#offset;
    const value = this.#value(type, limit);
    const holdsDocument = isContainer(value) || type === ElementType.CODE_WITH_SCOPE;
    if (!holdsDocument && this.#offset > valueStart) this.#note(valueStart, value);
    this.#path.pop();
    return [key, value];
  }

  #value(type: number, limit: number): Value {
    const { bytes } = this;
    switch (type) {
      case ElementType.DOUBLE:
        return float(bytes.readDoubleLE(this.#skip(8, limit)));
      case ElementType.STRING:
        return string(this.#string(limit));
      case ElementType.DOCUMENT:
        return stdClass(this.#entries(limit));
      case ElementType.ARRAY:
        return array(this.#entries(limit));
      case ElementType.BINARY:
        return this.#binary(limit);
      case ElementType.UNDEFINED:
        return { kind: 'undefined' };
      case ElementType.OBJECT_ID:
        return { kind: 'objectId', hex: this.#hex(12, limit) };
      case ElementType.BOOLEAN: {
        const byte = bytes.readUInt8(this.#skip(1, limit));
        if (byte > 1) throw this.#flaw('value', `a boolean is ${byte}`);
        return bool(byte === 1);
      }
      case ElementType.DATE:
        return { kind: 'date', value: bytes.readBigInt64LE(this.#skip(8, limit)) };
      case ElementType.NULL:
        return NULL;
      case ElementType.REGEX:
        return { kind: 'regex', pattern: this.#cString(limit), flags: this.#cString(limit) };
      case ElementType.DB_POINTER:
        return { kind: 'dbPointer', ref: this.#string(limit), hex: this.#hex(12, limit) };
      case ElementType.CODE:
        return { kind: 'code', code: this.#string(limit) };
      case ElementType.SYMBOL:
        return { kind: 'symbol', value: this.#string(limit) };
      case ElementType.CODE_WITH_SCOPE:
        return this.#codeWithScope(limit);
      case ElementType.INT32:
        return int(this.#int32(limit));
      case ElementType.TIMESTAMP:
        return { kind: 'timestamp', value: bytes.readBigUInt64LE(this.#skip(8, limit)) };
      case ElementType.INT64:
        return { kind: 'int64', value: bytes.readBigInt64LE(this.#skip(8, limit)) };
      case ElementType.DECIMAL128:
        return { kind: 'decimal128', hex: this.#hex(16, limit) };
      case ElementType.MAX_KEY:
        return { kind: 'maxKey' };
      case ElementType.MIN_KEY:
        return { kind: 'minKey' };
      default:
        throw this.#flaw('type', `there is no type 0x${type.toString(16)}`);
    }
  }

  #binary(limit: number): Value {
    let length = this.#int32(limit);
    const subtype = this.bytes.readUInt8(this.#skip(1, limit));
    if (subtype === 2) {
      length -= 4;
      if (this.#int32(limit) !== length) throw this.#flaw('value', 'the two lengths of an old binary disagree');
    }
    return { kind: 'binary', subtype, hex: this.#hex(length, limit) };
  }

  #codeWithScope(limit: number): Value {
    const start = this.#offset;
    const length = this.#int32(limit);
    const code = this.#string(limit);
    this.#note(start, { kind: 'code', code });
    const scope = stdClass(this.#entries(limit));
    if (this.#offset - start !== length) throw this.#flaw('value', 'code with scope has the wrong length');
    return { kind: 'code', code, scope };
  }
}

const TYPE_NAMES = new Map(
  Object.entries(ElementType).map(([name, type]): [number, string] => [type, name.toLowerCase().replaceAll('_', ' ')]),
);
