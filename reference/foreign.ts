import { inspect, type InspectOptions } from 'node:util';
import { InvalidArgumentException, UnexpectedValueException } from './exceptions.js';
import { checkIsList } from './lists.js';
import { OrderedObject } from './ordered-object.js';

// What JSON.stringify, the MongoDB driver and mongoose make of a decoded value that is handed to them as it is.

/** For `toJSON`. JSON has no 64-bit integers, so those become their digits. */
export function forJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(forJson);
  return typeof value === 'bigint' || isLong(value) ? String(value) : value;
}

function isLong(value: unknown): boolean {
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

/** Stands for an `_id` of null, which the driver would take for none and replace. */
export class NullId {
  toBSON(): null {
    return null;
  }

  toJSON(): null {
    return null;
  }
}

export const SPREAD_OF_FIELDS =
  'Spreading a StdClass or a PhpArray copies none of its fields: use set(), or spread php.document(it)';

/** A method of fields that are properties as well. It throws if the two have come apart. */
export const CHECK_PROPERTIES = Symbol('check properties');

export type PhpKey = string | number | bigint;

/** The fields of a PHP array or object, in their order. PHP makes one key of `7` and `"7"`, so each is held as its text. */
export class Fields<T> extends Map<string, T> {
  constructor(entries?: Iterable<readonly [string, T]> | null) {
    super(entries);
    if (CHECK_PROPERTIES in new.target.prototype) return;
    // As an own property it goes along in a spread, and so stops the copy from being stored without the fields.
    // eslint-disable-next-line no-self-assign, @typescript-eslint/unbound-method
    this.toBSON = this.toBSON;
  }

  override get(key: PhpKey): T | undefined {
    return super.get(soughtKey(key));
  }

  override has(key: PhpKey): boolean {
    return super.has(soughtKey(key));
  }

  override set(key: PhpKey, value: T): this {
    return super.set(keyText(key), value);
  }

  override delete(key: PhpKey): boolean {
    return super.delete(soughtKey(key));
  }

  /** `bson` reads a Map at the root through this, and never calls `toBSON`. */
  override entries(): MapIterator<[string, T]> {
    checkIsWhole(this);
    return super.entries();
  }

  toJSON(): unknown {
    return Object.fromEntries([...this].map(([key, value]) => [key, forJson(value)]));
  }

  toBSON(): unknown {
    checkIsWhole(this);
    if (this.has('_bsontype')) return new Map([...this].map(([key, value]) => [key, forBson(value)]));
    const fields = new OrderedObject();
    for (const [key, value] of this) fields.add(key, forBson(value));
    return fields.finish();
  }

  [inspect.custom](depth: number, options: InspectOptions): string {
    const { name } = (Object.getPrototypeOf(this) as object).constructor;
    return name + inspect(new Map(this), { ...options, depth }).replace(/^Map/, '');
  }
}

/** An int that was read may be an `Int64`. */
function keyText(key: unknown): string {
  if (typeof key === 'string') return key;
  if (typeof key === 'bigint' || Number.isSafeInteger(key) || isLong(key)) return String(key);
  const given = typeof key === 'object' && key !== null ? 'an object' : String(key);
  throw new InvalidArgumentException(`A key must be a string or an integer, not ${given}`);
}

/** As in any Map, an absent key may be looked up, and is not found. */
function soughtKey(key: PhpKey): string {
  return key === undefined || key === null ? key : keyText(key);
}

const keepsNoProperties = new WeakSet<object>([Map.prototype]);

export function isOnlyFields(prototype: object): boolean {
  return keepsNoProperties.has(prototype) || CHECK_PROPERTIES in prototype;
}

/** For a class whose instances are fields and nothing else. The driver reads and sets `_id` as a property. */
export function holdsOnlyFields(prototype: Fields<unknown>): void {
  keepsNoProperties.add(prototype);
  Object.defineProperty(prototype, '_id', {
    get(this: Fields<unknown>): unknown {
      return this.get('_id') === null ? new NullId() : this.get('_id');
    },
    set(this: Fields<unknown>, id: unknown): void {
      this.set('_id', id);
    },
  });
}

/** Throws for fields that were treated as a plain object, and would be written without what was meant. */
export function checkIsWhole(fields: object): void {
  if (!(fields instanceof Map)) throw new UnexpectedValueException(SPREAD_OF_FIELDS);
  if (CHECK_PROPERTIES in fields) return (fields[CHECK_PROPERTIES] as () => void)();
  for (const name in fields) {
    if (name !== 'toBSON' && keepsNoProperties.has(Object.getPrototypeOf(fields) as object)) refuseProperty(name);
  }
}

export function refuseProperty(name: string): never {
  const quoted = JSON.stringify(name);
  throw new UnexpectedValueException(`${quoted} was assigned as a property, which is no field: use set(${quoted}, …)`);
}

/** mongoose reads `$__` of whatever it is given, and would go on to find no fields in a Map or a hook's object. */
export function guardAgainst(target: object, what: string, writers: readonly ('toBSON' | '$__')[]): void {
  if (!Object.isExtensible(target)) return;
  const refuse = (): never => refuseForeignWriter(what);
  for (const name of writers) {
    // A class's own toBSON is its author's choice. That of Fields knows nothing of hooks.
    if (name in target && (name === '$__' || Reflect.get(target, name) !== Reflect.get(Fields.prototype, name)))
      continue;
    Object.defineProperty(target, name, name === '$__' ? { get: refuse } : { value: refuse, writable: true });
  }
}

guardAgainst(Fields.prototype, 'A decoded PHP value', ['$__']);
