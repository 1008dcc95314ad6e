import type * as Bson from 'bson';
import { BSONRegExp, BSONSymbol, BSONValue, Double, ObjectId } from 'bson';
import { Undefined, UTCDateTime } from '../bson-types.js';
import type { ClassRegistry } from '../classes.js';
import { isOnlyFields } from '../fields.js';
import { forDriverOnly, guardCopies, guardedList } from '../foreign.js';
import { OrderedObject } from '../ordered-object.js';
import { withLastingArithmetic } from '../php-int.js';
import { convertType, type DriverBson } from './driver-values.js';

/** For these the driver alone gives a value of JavaScript's own, which `structuredClone` keeps. */
const SPOILED_BY_CLONING = [Double, UTCDateTime, BSONRegExp, BSONSymbol, Undefined];

/** Puts a plain record in the place of each `StdClass` and `PhpArray`. What a class's hook was given stays as it is. */
export function asRecords(value: unknown): unknown {
  if (Array.isArray(value)) value.forEach((element, index) => (value[index] = asRecords(element)));
  if (!(value instanceof Map) || !isOnlyFields(Object.getPrototypeOf(value) as object)) return value;
  const record = new OrderedObject();
  for (const [key, field] of value as Map<string, unknown>) record.add(key, asRecords(field));
  return record.finish();
}

/** Makes a decoded list or object safe to compute with, to copy, and to hand to this driver. */
export function preparerFor(driver: DriverBson, classes: ClassRegistry | undefined): (value: object) => object {
  function toBSON(this: object): unknown {
    return convertType(this, driver as unknown as typeof Bson);
  }
  forDriverOnly({ toBSON });

  return (value) => {
    if (Array.isArray(value)) return guardedList(value);
    if (classes?.withPrototype(Object.getPrototypeOf(value) as object)?.isPersistable) return guardCopies(value);
    if (value instanceof BSONValue && value._bsontype === 'Long') withLastingArithmetic(value);
    // A driver that has another copy of `bson` refuses this copy's classes.
    if (value instanceof BSONValue && driver.ObjectId !== ObjectId)
      Object.defineProperty(value, 'toBSON', { value: toBSON });
    // structuredClone would make a plain object of such a value. On a proxy it throws.
    return SPOILED_BY_CLONING.some((type) => value instanceof type) ? new Proxy(value, {}) : value;
  };
}
