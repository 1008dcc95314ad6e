import type { BsonFlaw } from '../../vectors/bson/read-bson.js';
import type { Value } from '../../vectors/value.js';

export const MAX_NAME_LENGTH = 300;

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
  | 'id-as-string'
  | 'date-as-document'
  | 'mixed-pclass'
  | 'rare-type'
  | 'invalid-binary'
  | 'damaged-dump'
  | 'cut-short'
  | 'wrong-crc';

/** Something wrong at one place of a document. */
export interface DumpFinding {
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

export interface DumpProblem extends DumpFinding, Whereabouts {
  /** How many places it stands for, if not one. */
  readonly count?: number;
}

export function isIndexKey(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && /^(0|[1-9]\d{0,18})$/.test(key);
}

/** The path with `$` for each index, so that the elements of a list count together. It ends once it is too long. */
export function generalPath(path: readonly string[]): string {
  let general = '';
  for (const key of path) {
    general += `.${isIndexKey(key) ? '$' : key.slice(0, MAX_NAME_LENGTH + 1)}`;
    if (general.length > MAX_NAME_LENGTH + 1) break;
  }
  return general.slice(1);
}

export function corruption(
  path: readonly string[],
  { flaw, message }: Pick<BsonFlaw, 'flaw' | 'message'>,
): DumpFinding {
  const effect =
    flaw === 'embedded-frame'
      ? 'ext-mongodb may drop the field without an error'
      : flaw === 'frame'
        ? 'PHP cannot read it, and a cursor may abort the process'
        : 'PHP throws UnexpectedValueException';
  return { kind: 'corrupt', path, what: `corrupt at %: ${message}`, effect };
}
