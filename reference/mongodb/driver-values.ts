import type * as Bson from 'bson';
import { UTCDateTime } from '../bson-types.js';
import { unexpectedValue } from '../exceptions.js';
import { toPHP } from '../decode.js';
import { bsonTypeName } from '../write-scalar.js';

type Constructor = new (...parameters: never[]) => object;
type ClassName =
  | 'Binary'
  | 'BSONRegExp'
  | 'BSONSymbol'
  | 'Code'
  | 'Decimal128'
  | 'Double'
  | 'Long'
  | 'MaxKey'
  | 'MinKey'
  | 'ObjectId'
  | 'Timestamp';

/** The `BSON` that the driver exports. It accepts only the classes of its own version. */
export type DriverBson = Readonly<Record<ClassName, Constructor>> & {
  serialize(document: object): Uint8Array;
};

/** A Map keeps the order of its keys. The driver looks for `_id` as a property, and sets one where it finds none. */
class RootFields extends Map<string, unknown> {
  get _id(): unknown {
    return this.get('_id');
  }

  set _id(id: unknown) {
    if (!this.has('_id')) this.set('_id', id);
  }
}

/** A document as values that the driver writes as these very bytes. */
export function driverFields(bytes: Uint8Array, driver: DriverBson): Map<string, unknown> {
  const bson = driver as unknown as typeof Bson;
  const path: string[] = [];
  const within = (key: string, value: unknown): unknown => {
    path.push(key);
    const converted = convert(value);
    path.pop();
    return converted;
  };
  const fieldsOf = (fields: Map<string, unknown>): [string, unknown][] =>
    [...fields].map(([key, value]) => [key, within(key, value)]);
  const convert = (value: unknown): unknown => {
    // A bare number is an int32 here, or a float that the driver takes for a double.
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((element, index) => within(String(index), element));
    if (value instanceof Map) return new Map(fieldsOf(value as Map<string, unknown>));
    const converted = convertType(value, bson, convert);
    if (converted) return converted;
    throw unexpectedValue(`The driver has no way to write this ${bsonTypeName(value) ?? 'value'}`, path);
  };
  return new RootFields(
    fieldsOf(toPHP(bytes, { root: 'object', document: 'object' }, { int64: 'object' }) as Map<string, unknown>),
  );
}

function convertType(value: object, bson: typeof Bson, convert: (value: unknown) => unknown): object | undefined {
  switch (bsonTypeName(value)) {
    case 'Double':
      return new bson.Double((value as Bson.Double).value);
    case 'Long':
      return new bson.Long((value as Bson.Long).low, (value as Bson.Long).high);
    case 'Timestamp':
      return new bson.Timestamp({ t: (value as Bson.Timestamp).t, i: (value as Bson.Timestamp).i });
    case 'ObjectId':
      return new bson.ObjectId((value as Bson.ObjectId).toHexString());
    case 'Binary':
      return new bson.Binary((value as Bson.Binary).value(), (value as Bson.Binary).sub_type);
    case 'Decimal128':
      return new bson.Decimal128((value as Bson.Decimal128).bytes);
    case 'BSONRegExp':
      return new bson.BSONRegExp((value as Bson.BSONRegExp).pattern, (value as Bson.BSONRegExp).options);
    case 'BSONSymbol':
      return new bson.BSONSymbol((value as Bson.BSONSymbol).value);
    case 'Code':
      return new bson.Code((value as Bson.Code).code, convert((value as Bson.Code).scope) as Bson.Document | null);
    case 'MinKey':
      return new bson.MinKey();
    case 'MaxKey':
      return new bson.MaxKey();
    default:
      return value instanceof UTCDateTime ? dateOf(value) : undefined;
  }
}

/** The driver writes what `getTime()` gives, which reaches further than a Date does. */
function dateOf(date: UTCDateTime): Date | undefined {
  const time = Number(date.milliseconds);
  const isExact = BigInt(time) === date.milliseconds;
  return isExact ? Object.defineProperty(date.toDate(), 'getTime', { value: () => time }) : undefined;
}
