/**
 * A PHP value as plain data. The same tree describes BSON: a document is a stdClass, whose keys may repeat,
 * an array has the keys that the bytes give it, an int32 is an `int` and an int64 an `int64`.
 *
 * Text holds a byte that isn't UTF-8 as `stringFromBytes` does.
 */
export type Value = Referable &
  (
    | { readonly kind: 'null' | 'minKey' | 'maxKey' | 'undefined' | 'resource' }
    | { readonly kind: 'bool'; readonly value: boolean }
    | { readonly kind: 'int' | 'int64' | 'date' | 'timestamp'; readonly value: bigint }
    | { readonly kind: 'float'; readonly value: number }
    | { readonly kind: 'string' | 'symbol'; readonly value: string }
    | { readonly kind: 'objectId' | 'decimal128' | 'document' | 'packedArray'; readonly hex: string }
    | { readonly kind: 'binary'; readonly subtype: number; readonly hex: string }
    | { readonly kind: 'regex'; readonly pattern: string; readonly flags: string }
    | { readonly kind: 'code'; readonly code: string; readonly scope?: ObjectValue }
    | { readonly kind: 'dbPointer'; readonly ref: string; readonly hex: string }
    | { readonly kind: 'enum'; readonly enumName: string; readonly caseName: string }
    /** An object around this place or, with `reference`, a reference around it. */
    | { readonly kind: 'ancestor'; readonly levels: number }
    | ArrayValue
    | ObjectValue
    | Damaged
  );

export interface Referable {
  /** It is held by a PHP reference. Equal values with this mark are one variable. */
  readonly reference?: boolean;
}

export type Entry = readonly [key: string, value: Value];

export interface ArrayValue extends Referable {
  readonly kind: 'array';
  readonly entries: readonly Entry[];
}

export interface ObjectValue extends Referable {
  readonly kind: 'object';
  readonly className: string;
  /** The properties. */
  readonly entries: readonly Entry[];
  /** What `bsonSerialize()` returns, or what `bsonUnserialize()` received. */
  readonly data?: Value;
  /** Equal objects with this mark are one instance. */
  readonly shared?: boolean;
  /** The object is this case of an enum that has a hook. */
  readonly caseName?: string;
}

export type Container = ArrayValue | ObjectValue;

export type Flaw = 'frame' | 'embedded-frame' | 'value' | 'utf8' | 'type' | 'depth';

/** In a BSON tree only: an element's payload, or a whole document, that is not valid BSON. */
export interface Damaged {
  readonly kind: 'damaged';
  readonly flaw: Flaw;
  readonly type: number;
  readonly hex: string;
}

export const NULL: Value = { kind: 'null' };
export const PCLASS = '__pclass';
export const PCLASS_SUBTYPE = 0x80;

export const bool = (value: boolean): Value => ({ kind: 'bool', value });
export const int = (value: number | bigint): Value => ({ kind: 'int', value: BigInt(value) });
export const float = (value: number): Value => ({ kind: 'float', value });
export const string = (value: string): Value => ({ kind: 'string', value });
export const binary = (subtype: number, hex: string): Value => ({ kind: 'binary', subtype, hex });
export const array = (entries: readonly Entry[]): ArrayValue => ({ kind: 'array', entries });
export const list = (values: readonly Value[]): ArrayValue => array(values.map((value, i) => [String(i), value]));
export const stdClass = (entries: readonly Entry[]): ObjectValue => objectOf('stdClass', entries);
export const hooked = (className: string, data: Value): ObjectValue => objectOf(className, [], data);

/** Literals, because a spread copy is slow to make and has a hidden class of its own, which slows every walk. */
export function objectOf(className: string, entries: readonly Entry[], data?: Value, shared?: boolean): ObjectValue {
  const object: ObjectValue = data
    ? { kind: 'object', className, entries, data }
    : { kind: 'object', className, entries };
  return shared ? { ...object, shared } : object;
}

export function isContainer(value: Value): value is Container {
  const { kind } = value;
  return kind === 'array' || kind === 'object';
}

export function isPacked(entries: readonly Entry[]): boolean {
  return entries.every((entry, index) => entry[0] === String(index));
}

export function isFilledList(value: Value | undefined): boolean {
  return value?.kind === 'array' && value.entries.length > 0 && isPacked(value.entries);
}

/** The value of an array's only field, if its key is a plain word that means nothing. */
export function soleField(root: Value): Value | undefined {
  const [entry, second] = root.kind === 'array' ? root.entries : [];
  return entry && !second && /^[a-z]+$/.test(entry[0]) ? entry[1] : undefined;
}

export function fitsInt32(value: bigint): boolean {
  return value >= -0x80000000n && value <= 0x7fffffffn;
}

export function valuesOf(container: Container): Value[] {
  return container.entries.map((entry) => entry[1]);
}

export function entryAt(container: Container, key: string): Entry | undefined {
  return container.entries.find((entry) => entry[0] === key);
}

export function withEntries<T extends Container>(container: T, entries: readonly Entry[]): T {
  if (container.reference || 'caseName' in container) return { ...container, entries };
  if (container.kind === 'array') return array(entries) as T;
  return objectOf(container.className, entries, container.data, container.shared) as T;
}

export function withData(object: ObjectValue, data: Value): ObjectValue {
  if (object.reference || object.caseName) return { ...object, data };
  return objectOf(object.className, object.entries, data, object.shared);
}

/** Sets a key as PHP would: in its place if it is there, else last. */
export function withEntry<T extends Container>(container: T, key: string, value: Value): T {
  const entries: Entry[] = entryAt(container, key)
    ? container.entries.map((entry): Entry => (entry[0] === key ? [key, value] : entry))
    : [...container.entries, [key, value]];
  return withEntries(container, entries);
}

export function withoutKey<T extends Container>(container: T, key: string): T {
  return withEntries(
    container,
    container.entries.filter((entry) => entry[0] !== key),
  );
}

export function mapValues<T extends Container>(container: T, change: (value: Value, key: string) => Value): T {
  return withEntries(
    container,
    container.entries.map((entry): Entry => [entry[0], change(entry[1], entry[0])]),
  );
}

/** The values directly inside this one: entries, a hook's data, a scope. */
export function childrenOf(value: Value): Value[] {
  if (value.kind === 'code') return value.scope ? [value.scope] : [];
  if (!isContainer(value)) return [];
  return value.kind === 'object' && value.data ? [...valuesOf(value), value.data] : valuesOf(value);
}

/** The value and all that is inside it. */
export function valuesIn(value: Value, found: Value[] = []): Value[] {
  found.push(value);
  for (const child of childrenOf(value)) valuesIn(child, found);
  return found;
}

export function someValue(value: Value, matches: (value: Value) => boolean): boolean {
  return matches(value) || childrenOf(value).some((child) => someValue(child, matches));
}

/** Rebuilds the tree from the leaves up, through entries and hooks' data. */
export function transform(value: Value, change: (value: Value) => Value): Value {
  if (!isContainer(value)) return change(value);
  const rebuilt = mapValues(value, (child) => transform(child, change));
  return change(
    rebuilt.kind === 'object' && rebuilt.data ? withData(rebuilt, transform(rebuilt.data, change)) : rebuilt,
  );
}

/** The text of a string, or of a BSON type that holds some. */
export function textOf(value: Value): string | undefined {
  if (value.kind === 'string' || value.kind === 'symbol') return value.value;
  if (value.kind === 'code') return value.code;
  if (value.kind === 'regex') return value.pattern;
  return value.kind === 'dbPointer' ? value.ref : undefined;
}

export function withText(value: Value, text: string): Value {
  if (value.kind === 'string' || value.kind === 'symbol') return { ...value, value: text };
  if (value.kind === 'code') return { ...value, code: text };
  if (value.kind === 'regex') return { ...value, pattern: text };
  return value.kind === 'dbPointer' ? { ...value, ref: text } : value;
}
