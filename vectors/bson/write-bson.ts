import { bytesOfString } from '../../reference/byte-string.js';
import * as ElementType from '../../reference/element-type.js';
import { fitsInt32, type Entry, type Value } from '../value.js';

let buffer = Buffer.allocUnsafeSlow(1 << 16);
let offset = 0;

/**
 * The bytes of a BSON tree, exactly as it stands: repeated keys, odd array keys and damage included.
 * It shares no code with the reference, so that laws can rely on it.
 */
export function writeBson(document: Value): Buffer {
  offset = 0;
  writePayload(document);
  return Buffer.from(buffer.subarray(0, offset));
}

export function bsonHex(document: Value): string {
  return writeBson(document).toString('hex');
}

function reserve(count: number): number {
  const start = offset;
  offset += count;
  if (offset > buffer.length) buffer = Buffer.concat([buffer], 2 * offset);
  return start;
}

function putByte(value: number, at = reserve(1)): void {
  buffer[at] = value;
}

function putInt32(value: number, at = reserve(4)): void {
  buffer.writeInt32LE(value, at);
}

function put64(value: bigint, at = reserve(8)): void {
  buffer.writeBigInt64LE(BigInt.asIntN(64, value), at);
}

function putDouble(value: number, at = reserve(8)): void {
  buffer.writeDoubleLE(value, at);
}

function putHex(hex: string, at = reserve(hex.length / 2)): void {
  buffer.write(hex, at, 'hex');
}

function putCString(text: string): void {
  const start = reserve(text.length);
  let seenBits = 0;
  for (let index = 0; index < text.length; index++) seenBits |= buffer[start + index] = text.charCodeAt(index);
  if (seenBits >= 0x80) {
    const bytes = bytesOfString(text);
    reserve(bytes.length - text.length);
    buffer.set(bytes, start);
  }
  putByte(0);
}

function putString(text: string): void {
  const start = reserve(4);
  putCString(text);
  putInt32(offset - start - 4, start);
}

function putDocument(entries: readonly Entry[]): void {
  const start = reserve(4);
  for (const entry of entries) {
    const typeOffset = reserve(1);
    putCString(entry[0]);
    putByte(writePayload(entry[1]), typeOffset);
  }
  putByte(0);
  putInt32(offset - start, start);
}

/** Returns the element type. */
function writePayload(value: Value): number {
  switch (value.kind) {
    case 'null':
      return ElementType.NULL;
    case 'minKey':
      return ElementType.MIN_KEY;
    case 'maxKey':
      return ElementType.MAX_KEY;
    case 'undefined':
      return ElementType.UNDEFINED;
    case 'bool':
      putByte(Number(value.value));
      return ElementType.BOOLEAN;
    case 'int':
      if (!fitsInt32(value.value)) return writePayload({ kind: 'int64', value: value.value });
      putInt32(Number(value.value));
      return ElementType.INT32;
    case 'int64':
    case 'date':
    case 'timestamp':
      put64(value.value);
      return TYPE_OF[value.kind];
    case 'float':
      putDouble(value.value);
      return ElementType.DOUBLE;
    case 'string':
    case 'symbol':
      putString(value.value);
      return TYPE_OF[value.kind];
    case 'objectId':
    case 'decimal128':
    case 'document':
    case 'packedArray':
      putHex(value.hex);
      return TYPE_OF[value.kind];
    case 'array':
    case 'object':
      putDocument(value.entries);
      return TYPE_OF[value.kind];
    case 'binary':
      putInt32(value.hex.length / 2 + (value.subtype === 2 ? 4 : 0));
      putByte(value.subtype);
      if (value.subtype === 2) putInt32(value.hex.length / 2);
      putHex(value.hex);
      return ElementType.BINARY;
    case 'regex':
      putCString(value.pattern);
      putCString(value.flags);
      return ElementType.REGEX;
    case 'code': {
      const start = value.scope ? reserve(4) : 0;
      putString(value.code);
      if (!value.scope) return ElementType.CODE;
      putDocument(value.scope.entries);
      putInt32(offset - start, start);
      return ElementType.CODE_WITH_SCOPE;
    }
    case 'dbPointer':
      putString(value.ref);
      putHex(value.hex);
      return ElementType.DB_POINTER;
    case 'damaged':
      putHex(value.hex);
      return value.type;
    case 'enum':
    case 'ancestor':
    case 'resource':
      throw new TypeError(`BSON has no ${value.kind}`);
  }
}

const TYPE_OF = {
  int64: ElementType.INT64,
  date: ElementType.DATE,
  timestamp: ElementType.TIMESTAMP,
  string: ElementType.STRING,
  symbol: ElementType.SYMBOL,
  objectId: ElementType.OBJECT_ID,
  decimal128: ElementType.DECIMAL128,
  document: ElementType.DOCUMENT,
  object: ElementType.DOCUMENT,
  packedArray: ElementType.ARRAY,
  array: ElementType.ARRAY,
};
