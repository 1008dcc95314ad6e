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
import { bool, float, int, NULL, string, type Value } from '../../vectors/value.js';

// Scalars and BSON types as the `bson` package has them. The reference uses the same classes.

const hexOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

/** Undefined for a value that needs more than `bson`'s classes. */
export function toBsonValue(value: Value): unknown {
  switch (value.kind) {
    case 'null':
      return null;
    case 'bool':
    case 'string':
      return value.value;
    case 'int':
      return Number.isSafeInteger(Number(value.value)) ? Number(value.value) : value.value;
    case 'float':
      return Number.isSafeInteger(value.value) && !Object.is(value.value, -0) ? new Double(value.value) : value.value;
    case 'int64':
      return Long.fromBigInt(value.value);
    case 'objectId':
      return new ObjectId(value.hex);
    case 'binary':
      return new Binary(Buffer.from(value.hex, 'hex'), value.subtype);
    case 'decimal128':
      return new Decimal128(Buffer.from(value.hex, 'hex'));
    case 'regex':
      return Object.assign(new BSONRegExp(value.pattern), { options: value.flags });
    case 'timestamp':
      return new Timestamp(value.value);
    case 'minKey':
      return new MinKey();
    case 'maxKey':
      return new MaxKey();
    case 'symbol':
      return new BSONSymbol(value.value);
    case 'code':
      return value.scope ? undefined : new Code(value.code);
    default:
      return undefined;
  }
}

/** Undefined for a value that isn't a scalar or one of `bson`'s leaf classes. */
export function fromBsonValue(value: unknown): Value | undefined {
  if (value === null) return NULL;
  if (typeof value === 'string') return string(value);
  if (typeof value === 'boolean') return bool(value);
  if (typeof value === 'bigint') return int(value);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? int(value) : float(value);
  if (value instanceof Double) return float(value.value);
  if (value instanceof Binary) return { kind: 'binary', subtype: value.sub_type, hex: hexOf(value.value()) };
  if (value instanceof Timestamp) return { kind: 'timestamp', value: (BigInt(value.t) << 32n) | BigInt(value.i) };
  if (value instanceof Long) return { kind: 'int64', value: (BigInt(value.high) << 32n) | BigInt(value.low >>> 0) };
  if (value instanceof ObjectId) return { kind: 'objectId', hex: value.toHexString() };
  if (value instanceof Decimal128) return { kind: 'decimal128', hex: hexOf(value.bytes) };
  if (value instanceof BSONRegExp) return { kind: 'regex', pattern: value.pattern, flags: value.options };
  if (value instanceof MinKey) return { kind: 'minKey' };
  if (value instanceof MaxKey) return { kind: 'maxKey' };
  if (value instanceof BSONSymbol) return { kind: 'symbol', value: value.value };
  if (value instanceof Code && value.scope === null) return { kind: 'code', code: value.code };
  return undefined;
}
