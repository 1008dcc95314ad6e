import {
  Binary,
  BSONRegExp,
  BSONSymbol,
  Code,
  Decimal128,
  Double,
  Long,
  MaxKey,
  MinKey,
  ObjectId,
  Timestamp,
} from 'bson';
import { DBPointer, Undefined, UTCDateTime } from './bson-types.js';
import * as ElementType from './element-type.js';
import { phpInt, withArithmetic } from './php-int.js';
import type { Reader } from './reader.js';

/** What a BSON int64 decodes to: a PHP int, or an `Int64` (`Long`). */
export type Int64Mode = 'int' | 'object';

/** Reads any value that holds no document. */
export function readScalar(reader: Reader, type: number, int64: Int64Mode): unknown {
  switch (type) {
    case ElementType.STRING:
      return reader.string();
    case ElementType.INT32:
      return reader.int32();
    case ElementType.DOUBLE: {
      const float = reader.bytes.readDoubleLE(reader.take(8));
      // A bare whole number would be written back as an int.
      return Number.isSafeInteger(float) ? new Double(float) : float;
    }
    case ElementType.INT64:
      if (int64 === 'object') return withArithmetic(new Long(reader.int32(), reader.int32()));
      return phpInt(reader.bytes.readBigInt64LE(reader.take(8)));
    case ElementType.BOOLEAN: {
      const byte = reader.byte();
      if (byte > 1) throw reader.corrupt(`${byte} is not a boolean`);
      return byte === 1;
    }
    case ElementType.NULL:
      return null;
    case ElementType.OBJECT_ID:
      return new ObjectId(reader.copy(12));
    case ElementType.DATE:
      return new UTCDateTime(reader.bytes.readBigInt64LE(reader.take(8)));
    case ElementType.BINARY:
      return readBinary(reader);
    case ElementType.DECIMAL128:
      return new Decimal128(reader.copy(16));
    case ElementType.TIMESTAMP:
      return new Timestamp({ i: reader.int32() >>> 0, t: reader.int32() >>> 0 });
    case ElementType.REGEX:
      // The constructor rejects flags that PHP reads.
      return Object.assign(new BSONRegExp(reader.cString()), { options: reader.cString() });
    case ElementType.CODE:
      return new Code(reader.string());
    case ElementType.MIN_KEY:
      return new MinKey();
    case ElementType.MAX_KEY:
      return new MaxKey();
    case ElementType.SYMBOL:
      return new BSONSymbol(reader.string());
    case ElementType.UNDEFINED:
      return new Undefined();
    case ElementType.DB_POINTER:
      return new DBPointer(reader.string(), new ObjectId(reader.copy(12)));
    default:
      throw reader.corrupt(`unknown type 0x${type.toString(16)}`);
  }
}

function readBinary(reader: Reader): Binary {
  const length = reader.int32();
  const subtype = reader.byte();
  if (subtype !== Binary.SUBTYPE_BYTE_ARRAY) return new Binary(reader.copy(length), subtype);
  if (reader.int32() !== length - 4) throw reader.corrupt('the two lengths of an old binary disagree');
  return new Binary(reader.copy(length - 4), subtype);
}
