import type { Binary, BSONRegExp, Double, Long } from 'bson';
import type { UTCDateTime } from '../bson-types.js';
import type { Serializable, Unserializable } from '../classes.js';
import type { RawBson } from '../raw.js';

/** Which class a value has is the driver's business, so the compiler is told nothing of it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in the driver's own `Document` type
export type DriverValue = any;

/** What the driver takes as a document or a filter. */
export type DriverDocument = Record<string, DriverValue>;

type AnyFunction = (...parameters: never[]) => unknown;
type HasHiddenFields = ReadonlyMap<unknown, unknown> | Serializable | RawBson | readonly unknown[];

/** What `document()` makes of a `T`: an object with its fields, where its type shows them. */
export type Bridged<T> = T extends HasHiddenFields
  ? DriverValue
  : string extends keyof T
    ? DriverValue
    : DriverDocument & {
        -readonly [K in keyof T as [T[K]] extends [AnyFunction] ? (unknown extends T[K] ? K : never) : K]: DriverValue;
      };

/** What `read()` gives for a field that the driver would give as a `T`. */
export type Decoded<T> = T extends number | bigint
  ? number | Long | Double
  : T extends BsonType<'Int32' | 'Double'>
    ? number | Double
    : T extends Date
      ? UTCDateTime
      : T extends RegExp
        ? BSONRegExp
        : T extends Uint8Array
          ? Binary
          : T extends BsonType<'DBRef'>
            ? Record<string, unknown>
            : T extends Unserializable | RawBson | UTCDateTime | BsonType<string>
              ? T
              : T extends ReadonlyMap<unknown, infer Field>
                ? Record<string, Decoded<Field>>
                : T extends readonly (infer Element)[]
                  ? Decoded<Element>[]
                  : T extends object
                    ? { [K in keyof T]: Decoded<T[K]> }
                    : T;

type BsonType<Name> = { readonly _bsontype: Name };
