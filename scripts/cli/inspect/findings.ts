import { isReservedName } from '../../../properties/cases/marks/type-map-marks.js';
import { quote } from '../../../properties/show/bson-text.js';
import { fitsSubtype } from '../../../vectors/binary.js';
import type { BsonFlaw } from '../../../vectors/bson/read-bson.js';
import { pclassName } from '../../../vectors/pclass.js';
import { isContainer, isPacked, PCLASS, type Container, type Value } from '../../../vectors/value.js';

export type Kind =
  | 'corrupt'
  | 'duplicate-key'
  | 'odd-array-keys'
  | 'deprecated-type'
  | 'fatal-pclass'
  | 'list-as-document'
  | 'empty-array-for-document'
  | 'array-for-document'
  | 'document-for-array'
  | 'id-as-document'
  | 'mixed-pclass'
  | 'rare-type'
  | 'invalid-binary'
  | 'damaged-dump'
  | 'cut-short'
  | 'wrong-crc';

/** Something wrong at one place of a document. */
export interface Finding {
  readonly kind: Kind;
  readonly path: readonly string[];
  /** What is there, with `%` for the place. */
  readonly what: string;
  /** What PHP will do with it. */
  readonly effect: string;
}

/** Which document a finding is about. */
export interface Whereabouts {
  readonly collection: string;
  readonly document: number;
  readonly offset: number;
  readonly id?: Value;
}

export interface Problem extends Finding, Whereabouts {
  /** How many places it stands for, if not one. */
  readonly count?: number;
}

const DEPRECATED = new Map<Value['kind'], string>([
  ['symbol', 'PHP gives a MongoDB\\BSON\\Symbol, not a string'],
  ['undefined', 'PHP gives a MongoDB\\BSON\\Undefined, which is not null and is truthy'],
  ['dbPointer', 'PHP gives a MongoDB\\BSON\\DBPointer, which has no getters'],
]);

export function isIndexKey(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && /^(0|[1-9]\d*)$/.test(key);
}

/** The path with `$` for each index, so that the elements of a list count together. */
export function generalPath(path: readonly string[]): string {
  return path.map((key) => (isIndexKey(key) ? '$' : key)).join('.');
}

export function corruption(path: readonly string[], { flaw, message }: Pick<BsonFlaw, 'flaw' | 'message'>): Finding {
  const effect =
    flaw === 'embedded-frame'
      ? 'ext-mongodb may drop the field without an error'
      : flaw === 'frame'
        ? 'PHP cannot read it, and a cursor may abort the process'
        : 'PHP throws UnexpectedValueException';
  return { kind: 'corrupt', path, what: `corrupt at %: ${message}`, effect };
}

export interface Visitor {
  readonly onFinding: (finding: Finding) => void;
  /** For each value, except null and the deprecated types. */
  readonly onShape: (value: Value, path: readonly string[]) => void;
  readonly onClass: (name: string) => void;
}

/** Finds what one document shows by itself. */
export function examine(container: Container, visitor: Visitor, path: string[] = []): void {
  const { entries, kind } = container;
  const found = (name: Kind, what: string, effect: string, ...keys: string[]): void =>
    visitor.onFinding({ kind: name, path: [...path, ...keys], what, effect });
  visitor.onShape(container, path);
  if (kind === 'array' && !isPacked(entries)) {
    found(
      'odd-array-keys',
      'array at % with keys other than 0..n-1',
      'PHP numbers its elements by position, and saving it loses the keys',
    );
  }
  const counts = new Map<string, number>();
  for (const entry of entries) {
    const [key, value] = entry;
    if (kind === 'object') counts.set(key, (counts.get(key) ?? 0) + 1);
    const className = kind === 'object' ? pclassName(entry) : undefined;
    if (className !== undefined) visitor.onClass(className);
    if (className && isReservedName(className))
      found('fatal-pclass', `${quote(className)} as the class at %`, 'ext-mongodb can end PHP with a fatal error', key);
    const effect = DEPRECATED.get(value.kind);
    if (effect) found('deprecated-type', `deprecated type ${value.kind} at %`, effect, key);
    if (value.kind === 'binary' && !fitsSubtype(value.subtype, value.hex)) {
      const what = value.subtype === 9 ? 'Binary of subtype 9 that is no vector' : 'UUID that is not 16 bytes';
      found('invalid-binary', `${what} at %`, 'versions of ext-mongodb after 2.0 refuse to read it', key);
    }
    if (effect || value.kind === 'null') continue;
    path.push(key);
    if (isContainer(value)) examine(value, visitor, path);
    else visitor.onShape(value, path);
    path.pop();
  }
  for (const [key, count] of counts.size < entries.length ? counts : []) {
    const effect = key === PCLASS ? 'the last that names a Persistable class picks the class' : 'PHP keeps the last';
    if (count > 1) found('duplicate-key', `duplicate key at %, ${count} times`, effect, key);
  }
}
