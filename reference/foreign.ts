import { UnexpectedValueException } from './exceptions.js';
import { checkIsList } from './lists.js';

// What JSON.stringify, the MongoDB driver and mongoose make of a decoded value that is handed to them as it is.

const forOtherWriters = new WeakSet<object>();

/** Marks the object's `toBSON` as one of ours. The encoder does not call it, since it has rules for such an object. */
export function forDriverOnly(holder: { readonly toBSON: object }): void {
  forOtherWriters.add(holder.toBSON);
}

export const isForDriverOnly = (toBSON: unknown): boolean => forOtherWriters.has(toBSON as object);

/** For `toJSON`. JSON has no 64-bit integers, so those become their digits. */
export function forJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(forJson);
  return typeof value === 'bigint' || isLong(value) ? String(value) : value;
}

export function isLong(value: unknown): boolean {
  return !(value instanceof Map) && (value as { _bsontype?: unknown } | null)?._bsontype === 'Long';
}

/** For `toBSON`. The `bson` package would write an int beyond 32 bits as a double. */
export function forBson(value: unknown): unknown {
  if (Array.isArray(value)) {
    checkIsList(value);
    return value.map(forBson);
  }
  return Number.isSafeInteger(value) && value !== ((value as number) | 0) ? BigInt(value as number) : value;
}

export function refuseForeignWriter(what: string): never {
  throw new UnexpectedValueException(`${what} would be stored wrongly: write it with php-bson-conformance/mongodb`);
}

function checkedList(this: unknown[]): unknown[] {
  checkIsList(this);
  return this;
}
forDriverOnly({ toBSON: checkedList });

/** Makes a list with a key that is no index throw, even when the driver is handed it without the bridge. */
export function guardedList(list: unknown[]): unknown[] {
  return Object.defineProperty(list, 'toBSON', { value: checkedList });
}

/** Stands for an `_id` of null, which the driver would take for none and replace. */
export class NullId {
  toBSON(): null {
    return null;
  }

  toJSON(): null {
    return null;
  }
}

/** mongoose reads `$__` of whatever it is given, and would go on to find no fields in a Map or a hook's object. */
export function guardAgainstMongoose(target: object, what: string): void {
  if (!('$__' in target)) Reflect.defineProperty(target, '$__', { get: () => refuseForeignWriter(what) });
}

export function guardAgainstDriver(target: object, what: string): void {
  // A class's own toBSON is its author's choice. That of a Map of fields knows nothing of hooks.
  const { toBSON } = target as { toBSON?: unknown };
  if (toBSON !== undefined && !(target instanceof Map && isForDriverOnly(toBSON))) return;
  const refuse = (): never => refuseForeignWriter(what);
  forDriverOnly({ toBSON: refuse });
  Reflect.defineProperty(target, 'toBSON', { value: refuse, writable: true });
}

export function guardAgainstWriters(target: object, what: string): void {
  guardAgainstMongoose(target, what);
  guardAgainstDriver(target, what);
}

/** A spread or a clone of a Persistable has no `__pclass`. It takes this `toBSON` along, and so can't be stored. */
export function guardCopies(persistable: object): object {
  Reflect.defineProperty(persistable, 'toBSON', {
    value: refuseIfCopied,
    enumerable: true,
    writable: true,
    configurable: true,
  });
  return persistable;
}

export function refuseIfCopied(this: object): unknown {
  const ofClass = (Object.getPrototypeOf(this) as { toBSON?: () => unknown } | null)?.toBSON;
  if (ofClass) return ofClass.call(this);
  throw new UnexpectedValueException('A copy of a Persistable object has lost its __pclass: change the object itself');
}
