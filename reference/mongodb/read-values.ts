import type * as Bson from 'bson';
import { Binary, BSONRegExp, BSONSymbol, BSONValue, Double, ObjectId } from 'bson';
import { Undefined, UTCDateTime } from '../bson-types.js';
import type { ClassRegistry } from '../classes.js';
import { isOnlyFields } from '../fields.js';
import { forDriverOnly, guardCopies, guardedList } from '../foreign.js';
import { OrderedObject } from '../ordered-object.js';
import { withLastingArithmetic } from '../php-int.js';
import { convertType, type DriverBson } from './driver-values.js';

/** For these the driver alone gives a value of JavaScript's own, which `structuredClone` keeps. */
const SPOILED_BY_CLONING = [Double, UTCDateTime, BSONRegExp, BSONSymbol, Undefined];

function recordOf(fields: ReadonlyMap<string, unknown>): object {
  const record = new OrderedObject();
  for (const [key, value] of fields) record.add(key, value);
  return record.finish();
}

const isUuid = (value: object): value is Binary =>
  value instanceof Binary && value.sub_type === Binary.SUBTYPE_UUID && value.length() === 16;

/**
 * Gives the function that makes a record of a `StdClass` or a `PhpArray`, and makes any other decoded object safe to
 * compute with, to copy, and to hand to this driver.
 */
export function preparerFor(driver: DriverBson, classes: ClassRegistry | undefined): (value: object) => object {
  function toBSON(this: object): unknown {
    return convertType(this, driver as unknown as typeof Bson);
  }
  forDriverOnly({ toBSON });

  return (decoded) => {
    if (Array.isArray(decoded)) return guardedList(decoded);
    const prototype = Object.getPrototypeOf(decoded) as object;
    if (isOnlyFields(prototype)) return recordOf(decoded as Map<string, unknown>);
    if (classes?.withPrototype(prototype)?.isPersistable) return guardCopies(decoded);
    // As a Binary, its text would be its raw bytes.
    const value = isUuid(decoded) ? decoded.toUUID() : decoded;
    if (value instanceof BSONValue && value._bsontype === 'Long') withLastingArithmetic(value);
    // A driver that has another copy of `bson` refuses this copy's classes.
    if (value instanceof BSONValue && driver.ObjectId !== ObjectId)
      Object.defineProperty(value, 'toBSON', { value: toBSON });
    // structuredClone would make a plain object of such a value. On a proxy it throws.
    return SPOILED_BY_CLONING.some((type) => value instanceof type) ? new Proxy(value, {}) : value;
  };
}
