import type { Feature } from '../../vectors/rules.js';

export const LEAF_KINDS = [
  ...(['null', 'bool', 'int', 'float', 'string', 'enum', 'document', 'packedArray'] as const),
  ...(['int64', 'objectId', 'binary', 'date', 'decimal128', 'regex', 'timestamp', 'code'] as const),
  ...(['minKey', 'maxKey', 'undefined', 'symbol', 'dbPointer'] as const),
];

/** The `kind` of a value that is no array and no object. */
export type LeafKind = (typeof LEAF_KINDS)[number];

export interface GeneratorOptions {
  /** Keeps to what an adapter with these features can be sent. Default: all. */
  readonly features?: readonly Feature[];
  /** The kinds of value that arrays and objects may hold, beside each other. Default: all. */
  readonly leaves?: readonly LeafKind[];
  /** Roughly how many values a tree holds. Default 24, and 3 for `phpOnlyValue()`; a few trees hold a long array besides. */
  readonly maxNodes?: number;
}

export interface DocumentOptions extends GeneratorOptions {
  /** The chance, from 0 to 1, that a document has a `__pclass`. Default 0.2. */
  readonly pclassChance?: number;
  /** Allows repeated keys, array keys other than 0..n-1, and `self` as a class. On by default only for `bsonDocument()`. */
  readonly irregular?: boolean;
}

export interface TypeMapOptions extends Pick<GeneratorOptions, 'features'> {
  /** The chance, from 0 to 1, that it has `fieldPaths`. Default 0.6. */
  readonly fieldPathChance?: number;
  /** Makes about half of them invalid: with a class that is missing or unfit, or a malformed field path. */
  readonly invalid?: boolean;
}
