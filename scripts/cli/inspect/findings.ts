import { isReservedName } from '../../../properties/marks/type-map-marks.js';
import { quote } from '../../../properties/show/bson-text.js';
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
  | 'mixed-pclass';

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

export type Problem = Finding & Whereabouts;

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
  readonly onContainer: (container: Container, path: readonly string[]) => void;
  readonly onClass: (name: string) => void;
}

/** Finds what one document shows by itself. */
export function examine(container: Container, visitor: Visitor, path: string[] = []): void {
  const { entries, kind } = container;
  const found = (name: Kind, what: string, effect: string, ...keys: string[]): void =>
    visitor.onFinding({ kind: name, path: [...path, ...keys], what, effect });
  visitor.onContainer(container, path);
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
    if (!isContainer(value)) continue;
    path.push(key);
    examine(value, visitor, path);
    path.pop();
  }
  for (const [key, count] of counts.size < entries.length ? counts : []) {
    const effect = key === PCLASS ? 'the last that names a Persistable class picks the class' : 'PHP keeps the last';
    if (count > 1) found('duplicate-key', `duplicate key at %, ${count} times`, effect, key);
  }
}
