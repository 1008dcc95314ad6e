import { pclassName } from '../../../vectors/pclass.js';
import { isContainer, isPacked, type Value } from '../../../vectors/value.js';
import { isIndexKey, type Finding } from './findings.js';

/** Each shape that is told apart, with the type that it counts as. */
const TYPES = {
  list: 'array',
  'empty list': 'array',
  document: 'document',
  'empty document': 'document',
  numbered: 'document',
  sparse: 'document',
  'id as text': 'document',
  'with __pclass': 'root with __pclass',
  'without __pclass': 'root without __pclass',
  int: 'number',
  int64: 'number',
  float: 'number',
  decimal128: 'number',
  bool: 'boolean',
  objectId: 'ObjectId',
  binary: 'binary value',
  regex: 'regular expression',
} as const;

export type Shape = keyof typeof TYPES | Value['kind'];

export function typeOf(shape: Shape): string {
  return shape in TYPES ? TYPES[shape as keyof typeof TYPES] : shape;
}

export function shapeOf(value: Value, isRoot: boolean): Shape {
  if (!isContainer(value)) return value.kind;
  const { kind, entries } = value;
  const [first] = entries;
  if (isRoot) return entries.some((entry) => pclassName(entry) !== undefined) ? 'with __pclass' : 'without __pclass';
  if (!first) return kind === 'array' ? 'empty list' : 'empty document';
  if (kind === 'array') return 'list';
  if (entries.length === 1 && first[1].kind === 'string' && /^\$o?id$/.test(first[0])) return 'id as text';
  if (!entries.every(([key]) => isIndexKey(key))) return 'document';
  return isPacked(entries) ? 'numbered' : 'sparse';
}

/** PHP stores these shapes by mistake, so they are findings however common, at a path that has one of `beside`. */
export const MISTAKES: readonly { shapes: Shape[]; meant: Shape; beside?: Shape[]; unless?: Shape[] }[] = [
  { shapes: ['numbered', 'sparse', 'empty document'], meant: 'list', beside: ['list'] },
  { shapes: ['numbered'], meant: 'list', unless: ['sparse', 'document'] },
  {
    shapes: ['empty list'],
    meant: 'document',
    beside: ['sparse', 'document', 'empty document'],
    unless: ['list', 'numbered'],
  },
  { shapes: ['id as text'], meant: 'objectId', beside: ['objectId'] },
  { shapes: ['without __pclass'], meant: 'with __pclass', beside: ['with __pclass'] },
];

const FOR_ARRAY = 'PHP gives a stdClass in place of an array, and $push fails on it';
const FOR_DOCUMENT = 'PHP gives an array in place of an object, and $set of a field in it fails';
const MIXED_IDS = { kind: 'id-as-document', effect: 'a filter by ObjectId finds only the real ones' } as const;
const MIXED_PCLASS = {
  kind: 'mixed-pclass',
  effect: "ext-mongodb's cursor gives a document without one the class of an earlier document",
} as const;

/** What is said of a shape that stands where another belongs. */
export function findingOf(shape: Shape, usualShape: Shape): Omit<Finding, 'path'> {
  const [type, meant] = [typeOf(shape), typeOf(usualShape)];
  if (shape === 'with __pclass') return { ...MIXED_PCLASS, what: '__pclass %' };
  if (shape === 'without __pclass') return { ...MIXED_PCLASS, what: 'no __pclass %' };
  if (shape === 'id as text' && meant === 'ObjectId')
    return { ...MIXED_IDS, what: 'ObjectId stored as a document at %' };
  if (shape === 'objectId' && usualShape === 'id as text') return { ...MIXED_IDS, what: 'ObjectId at %' };
  if (type === 'document' && meant === 'array') {
    return shape === 'document'
      ? { kind: 'document-for-array', what: 'document at %', effect: FOR_ARRAY }
      : { kind: 'list-as-document', what: 'list stored as a document at %', effect: FOR_ARRAY };
  }
  if (type === 'array' && meant === 'document') {
    return shape === 'list'
      ? { kind: 'array-for-document', what: 'array at %', effect: FOR_DOCUMENT }
      : { kind: 'empty-array-for-document', what: '[] at %', effect: FOR_DOCUMENT };
  }
  const effect = `PHP gives a value of another type, and a filter for ${meant}s passes it over`;
  return { kind: 'rare-type', what: `${type} at %`, effect };
}
