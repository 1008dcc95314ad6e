import { pclassName } from '../../../vectors/pclass.js';
import { isContainer, isPacked, type Value } from '../../../vectors/value.js';
import { isIndexKey, type Finding } from './findings.js';

const LIST_AS_DOCUMENT = {
  kind: 'list-as-document',
  what: 'list stored as a document at %',
  effect: 'PHP gives a stdClass in place of an array, and $push fails on it',
} as const;
const AS_ARRAY = 'PHP gives an array in place of an object, and $set of a field in it fails';
const MIXED_IDS = { kind: 'id-as-document', effect: 'a filter by ObjectId finds only the real ones' } as const;
const MIXED_PCLASS = {
  kind: 'mixed-pclass',
  effect: "ext-mongodb's cursor gives a document without one the class of an earlier document",
} as const;

/** What is said of each shape where it is the odd one. */
export const SHAPES = {
  list: { kind: 'array-for-document', what: 'array at %', effect: AS_ARRAY },
  'empty list': { kind: 'empty-array-for-document', what: '[] at %', effect: AS_ARRAY },
  numbered: LIST_AS_DOCUMENT,
  sparse: LIST_AS_DOCUMENT,
  'empty document': LIST_AS_DOCUMENT,
  document: { ...LIST_AS_DOCUMENT, kind: 'document-for-array', what: 'document at %' },
  id: { ...MIXED_IDS, what: 'ObjectId at %' },
  'id as text': { ...MIXED_IDS, what: 'ObjectId stored as a document at %' },
  'with __pclass': { ...MIXED_PCLASS, what: '__pclass %' },
  'without __pclass': { ...MIXED_PCLASS, what: 'no __pclass %' },
} as const satisfies Record<string, Omit<Finding, 'path'>>;

export type Shape = keyof typeof SHAPES;

export interface Side {
  readonly name: string;
  readonly shapes: readonly Shape[];
}

export const ARRAYS: Side = { name: 'arrays', shapes: ['list', 'empty list'] };
export const DOCUMENTS: Side = { name: 'documents', shapes: ['numbered', 'sparse', 'empty document', 'document'] };

/** Shapes that don't belong at one path. Where neither side is rare, the first is the likelier mistake. */
export const CONTRASTS: readonly (readonly [Side, Side])[] = [
  [DOCUMENTS, ARRAYS],
  [
    { name: 'ids as documents', shapes: ['id as text'] },
    { name: 'ObjectIds', shapes: ['id'] },
  ],
  [
    { name: 'roots without one', shapes: ['without __pclass'] },
    { name: 'roots with one', shapes: ['with __pclass'] },
  ],
];

export function shapeOf(value: Value, isRoot: boolean): Shape {
  if (!isContainer(value)) return 'id';
  const { kind, entries } = value;
  const [first] = entries;
  if (isRoot) return entries.some((entry) => pclassName(entry) !== undefined) ? 'with __pclass' : 'without __pclass';
  if (!first) return kind === 'array' ? 'empty list' : 'empty document';
  if (kind === 'array') return 'list';
  if (entries.length === 1 && first[1].kind === 'string' && /^\$o?id$/.test(first[0])) return 'id as text';
  if (!entries.every(([key]) => isIndexKey(key))) return 'document';
  return isPacked(entries) ? 'numbered' : 'sparse';
}
