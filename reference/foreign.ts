import { UnexpectedValueException } from './exceptions.js';

// What JSON.stringify, the MongoDB driver and mongoose make of a decoded value that is handed to them as it is.

/** For `toJSON`. JSON has no 64-bit integers, so those become their digits. */
export function forJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(forJson);
  const isLong = (value as { _bsontype?: unknown } | null | undefined)?._bsontype === 'Long';
  return typeof value === 'bigint' || isLong ? String(value) : value;
}

/** For `toBSON`. The `bson` package would write an int beyond 32 bits as a double. */
export function forBson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(forBson);
  return Number.isSafeInteger(value) && value !== ((value as number) | 0) ? BigInt(value as number) : value;
}

export function refuseForeignWriter(what: string): never {
  throw new UnexpectedValueException(`${what} would be stored wrongly: write it with php-bson-conformance/mongodb`);
}

/** The fields of a PHP array or object, in their order. */
export class Fields<T> extends Map<string, T> {
  toJSON(): unknown {
    return Object.fromEntries([...this].map(([key, value]) => [key, forJson(value)]));
  }

  toBSON(): unknown {
    // insertOne() sets an `_id` that it makes as a property.
    const id: [string, unknown][] =
      Object.hasOwn(this, '_id') && !this.has('_id') ? [['_id', Reflect.get(this, '_id')]] : [];
    return new Map([...[...this].map(([key, value]): [string, unknown] => [key, forBson(value)]), ...id]);
  }
}

/** mongoose reads `$__` of whatever it is given, and would go on to find no fields in a Map or a hook's object. */
export function guardAgainst(target: object, what: string, writers: readonly ('toBSON' | '$__')[]): void {
  const refuse = (): never => refuseForeignWriter(what);
  for (const name of writers) {
    // A class's own toBSON is its author's choice. That of Fields knows nothing of hooks.
    if (name in target && (name === '$__' || Reflect.get(target, name) !== Reflect.get(Fields.prototype, name)))
      continue;
    Object.defineProperty(target, name, name === '$__' ? { get: refuse } : { value: refuse });
  }
}

guardAgainst(Fields.prototype, 'A decoded PHP value', ['$__']);
