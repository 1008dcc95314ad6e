import type * as Bson from 'bson';
import { UTCDateTime } from '../bson-types.js';
import { withLastingArithmetic } from '../php-int.js';
import { bsonTypeName } from '../write-scalar.js';

type DriverClass = new (...parameters: never[]) => object;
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
export type DriverBson = Readonly<Record<ClassName, DriverClass>> & {
  serialize(document: object): Uint8Array;
};

/** The value as one of the driver's own types, if it has one that it writes exactly. */
export function convertType(value: object, bson: typeof Bson): object | undefined {
  switch (bsonTypeName(value)) {
    case 'Double':
      return new bson.Double((value as Bson.Double).value);
    case 'Long':
      return withLastingArithmetic(new bson.Long((value as Bson.Long).low, (value as Bson.Long).high));
    case 'Timestamp':
      return new bson.Timestamp({ t: (value as Bson.Timestamp).t, i: (value as Bson.Timestamp).i });
    case 'ObjectId':
      return new bson.ObjectId((value as Bson.ObjectId).id);
    case 'Binary':
      return new bson.Binary((value as Bson.Binary).value(), (value as Bson.Binary).sub_type);
    case 'Decimal128':
      return new bson.Decimal128((value as Bson.Decimal128).bytes);
    case 'BSONRegExp':
      return new bson.BSONRegExp((value as Bson.BSONRegExp).pattern, (value as Bson.BSONRegExp).options);
    case 'BSONSymbol':
      return new bson.BSONSymbol((value as Bson.BSONSymbol).value);
    case 'Code':
      return new bson.Code((value as Bson.Code).code, (value as Bson.Code).scope);
    case 'MinKey':
      return new bson.MinKey();
    case 'MaxKey':
      return new bson.MaxKey();
    default:
      return value instanceof UTCDateTime ? dateOf(value) : undefined;
  }
}

/** The driver writes what `getTime()` gives, which reaches further than a Date does. */
function dateOf(date: UTCDateTime): Date | UTCDateTime | undefined {
  const time = Number(date.milliseconds);
  if (BigInt(time) !== date.milliseconds) return undefined;
  if (!Number.isNaN(date.toDate().getTime())) return date.toDate();
  // It becomes a Date only as it is written, since a copy of that one would be the year 1970.
  const toBSON = (): Date => Object.defineProperty(date.toDate(), 'getTime', { value: () => time });
  return Object.defineProperty(date, 'toBSON', { value: toBSON });
}
