import {
  Binary,
  BSONValue,
  type BSONRegExp,
  type BSONSymbol,
  type Code,
  type Decimal128,
  type Double,
  type Int32,
  type Long,
  type ObjectId,
  type Timestamp,
} from 'bson';
import { DBPointer, Undefined, UTCDateTime } from './bson-types.js';
import * as ElementType from './element-type.js';
import { fitsInt64 } from './php-int.js';
import type { Writer } from './writer.js';

// Each function here writes a value's payload and returns its element type.

const REGEX_FLAGS = ['i', 'l', 'm', 's', 'u', 'x'];

export function writePrimitive(writer: Writer, value: unknown): number {
  if (value === null) return ElementType.NULL;
  if (typeof value === 'string') {
    writer.string(value);
    return ElementType.STRING;
  }
  if (typeof value === 'boolean') {
    writer.byte(value ? 1 : 0);
    return ElementType.BOOLEAN;
  }
  if (typeof value === 'bigint') return writeInt(writer, value);
  if (value === undefined) throw writer.error('PHP has no undefined: give null, or leave it out. Found undefined');
  if (typeof value !== 'number') throw writer.error(`${remedyFor(value)}Unsupported type ${typeof value}`);
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? writeInt(writer, value) : writeFloat(writer, value);
}

/** A sentence on what to give in place of a value that PHP has no type for. */
export function remedyFor(value: unknown): string {
  if (value instanceof RegExp) return 'Use new Regex(pattern, flags). ';
  return value instanceof Uint8Array ? 'Use new Binary(bytes). ' : '';
}

export function bsonTypeName(value: object): string | undefined {
  if (value instanceof BSONValue) return value._bsontype;
  // Another copy of `bson` will do too. Only the prototype counts: a property called `_bsontype` is data.
  const isBsonValue = (Object.getPrototypeOf(value) as Partial<BSONValue> | null)?._bsontype !== undefined;
  // In bson 4, a Timestamp has the prototype of a Long and a name of its own.
  if (isBsonValue) return (value as BSONValue)._bsontype;
  if (value instanceof UTCDateTime || value instanceof Date) return 'UTCDateTime';
  if (value instanceof DBPointer) return 'DBPointer';
  return value instanceof Undefined ? 'Undefined' : undefined;
}

export function writeBsonType(writer: Writer, typeName: string, value: object): number {
  switch (typeName) {
    case 'Double':
      return writeFloat(writer, (value as Double).value);
    case 'Int32':
      return writeInt(writer, (value as Int32).value);
    case 'Long':
      if ((value as Long).unsigned && (value as Long).high < 0)
        throw writer.error('An unsigned Long does not fit in 64 bits');
      writer.int32((value as Long).low);
      writer.int32((value as Long).high);
      return ElementType.INT64;
    case 'Timestamp':
      // Up to bson 7 it is a Long, and from 8 on it has only `i` and `t`.
      writer.int32((value as Timestamp).low ?? (value as Timestamp).i | 0);
      writer.int32((value as Timestamp).high ?? (value as Timestamp).t | 0);
      return ElementType.TIMESTAMP;
    case 'ObjectID':
    case 'ObjectId':
      writer.raw((value as ObjectId).id);
      return ElementType.OBJECT_ID;
    case 'UTCDateTime':
      if (value instanceof Date && Number.isNaN(value.getTime())) throw writer.error('Invalid Date');
      writer.int64(value instanceof Date ? BigInt(value.getTime()) : (value as UTCDateTime).milliseconds);
      return ElementType.DATE;
    case 'Binary':
      return writeBinary(writer, value as Binary);
    case 'Decimal128':
      writer.raw((value as Decimal128).bytes);
      return ElementType.DECIMAL128;
    case 'BSONRegExp':
      writer.cString((value as BSONRegExp).pattern);
      writer.cString(REGEX_FLAGS.filter((flag) => (value as BSONRegExp).options.includes(flag)).join(''));
      return ElementType.REGEX;
    case 'Code':
      writer.string(String((value as Code).code));
      return ElementType.CODE;
    case 'MinKey':
      return ElementType.MIN_KEY;
    case 'MaxKey':
      return ElementType.MAX_KEY;
    case 'Symbol':
    case 'BSONSymbol':
      writer.string((value as BSONSymbol).value);
      return ElementType.SYMBOL;
    case 'Undefined':
      return ElementType.UNDEFINED;
    case 'DBPointer':
      writer.string((value as DBPointer).ref);
      writer.raw((value as DBPointer).id.id);
      return ElementType.DB_POINTER;
    default:
      throw writer.error(`Unknown BSON type ${typeName}`);
  }
}

function writeInt(writer: Writer, value: number | bigint): number {
  if (value >= -(2 ** 31) && value < 2 ** 31) {
    writer.int32(Number(value));
    return ElementType.INT32;
  }
  const integer = BigInt(value);
  if (!fitsInt64(integer)) throw writer.error(`${integer} does not fit in 64 bits`);
  writer.int64(integer);
  return ElementType.INT64;
}

function writeFloat(writer: Writer, value: number): number {
  writer.double(value);
  return ElementType.DOUBLE;
}

function writeBinary(writer: Writer, binary: Binary): number {
  // Not value(), which gives a string in bson 4 and 5.
  const data = binary.buffer.subarray(0, binary.position);
  const repeatsLength = binary.sub_type === Binary.SUBTYPE_BYTE_ARRAY;
  writer.int32(repeatsLength ? data.length + 4 : data.length);
  writer.byte(binary.sub_type);
  if (repeatsLength) writer.int32(data.length);
  writer.raw(data);
  return ElementType.BINARY;
}
