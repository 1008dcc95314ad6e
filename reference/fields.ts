import { inspect, type InspectOptions } from 'node:util';
import { InvalidArgumentException, UnexpectedValueException } from './exceptions.js';
import { forBson, forDriverOnly, forJson, guardAgainstMongoose, isLong, NullId } from './foreign.js';
import { OrderedObject } from './ordered-object.js';

export const SPREAD_OF_FIELDS =
  'Spreading a StdClass or a PhpArray copies none of its fields: use set(), or spread php.document(it)';

export type PhpKey = string | number | bigint;

/** The fields of a PHP array or object, in their order. PHP makes one key of `7` and `"7"`, so each is held as its text. */
export class Fields<T> extends Map<string, T> {
  constructor(entries?: Iterable<readonly [string, T]> | null) {
    super(entries);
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
  return keepsNoProperties.has(prototype);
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
  for (const name in fields) {
    if (name !== 'toBSON' && keepsNoProperties.has(Object.getPrototypeOf(fields) as object)) refuseProperty(name);
  }
}

function refuseProperty(name: string): never {
  const quoted = JSON.stringify(name);
  throw new UnexpectedValueException(`${quoted} was assigned as a property, which is no field: use set(${quoted}, …)`);
}

forDriverOnly(Fields.prototype);
guardAgainstMongoose(Fields.prototype, 'A decoded PHP value');
