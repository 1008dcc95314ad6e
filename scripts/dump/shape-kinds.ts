import { pclassName } from '../../vectors/pclass.js';
import { PCLASS } from '../../vectors/value.js';
import { isIndexKey, MAX_NAME_LENGTH, type DumpFinding } from './findings.js';
import { isBranch, type Branch, type SalvagedPart } from './salvage.js';

/** Each shape that is told apart, with the type that it counts as. */
const TYPES = {
  list: 'array',
  'empty list': 'array',
  document: 'document',
  'empty document': 'document',
  numbered: 'document',
  sparse: 'document',
  'id as text': 'document',
  'fields of a DateTime': 'document',
  'hex id': 'string',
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

export type FieldShape = keyof typeof TYPES | SalvagedPart['kind'];

export function typeOf(shape: FieldShape): string {
  return shape in TYPES ? TYPES[shape as keyof typeof TYPES] : shape;
}

export function classNamedBy(key: string, value: SalvagedPart): string | undefined {
  if (key !== PCLASS || value.kind !== 'binary') return undefined;
  // No more of a name is ever shown, and a character has up to four bytes.
  return pclassName([key, { ...value, hex: value.hex.slice(0, 8 * MAX_NAME_LENGTH) }]);
}

export function shapeOf(value: SalvagedPart, isRoot: boolean): FieldShape {
  if (value.kind === 'string' && /^[\da-f]{24}$/i.test(value.value)) return 'hex id';
  if (!isBranch(value)) return value.kind;
  if (isRoot) return namesClass(value) ? 'with __pclass' : 'without __pclass';
  const [first, second, third, fourth] = value.entries;
  if (!first) return value.kind === 'array' ? 'empty list' : 'empty document';
  if (value.kind === 'array') return 'list';
  if (!second && first[1].kind === 'string' && /^\$o?id$/.test(first[0])) return 'id as text';
  const isCastDate =
    !fourth && DATE_TIME_FIELDS.every((name) => [first, second, third].some((each) => each?.[0] === name));
  return isCastDate ? 'fields of a DateTime' : shapeOfKeys(value);
}

const DATE_TIME_FIELDS = ['date', 'timezone_type', 'timezone'];

function namesClass({ entries }: Branch): boolean {
  for (const [key, value] of entries) if (classNamedBy(key, value) !== undefined) return true;
  return false;
}

function shapeOfKeys({ entries }: Branch): FieldShape {
  let [index, isPacked] = [0, true];
  for (const [key] of entries) {
    if (!isIndexKey(key)) return 'document';
    isPacked &&= key === String(index++);
  }
  return isPacked ? 'numbered' : 'sparse';
}

/** PHP stores these shapes by mistake, so they are findings at a path that has one of `beside`, unless that one is rare. */
export const MISTAKES: readonly {
  shapes: FieldShape[];
  meant: FieldShape;
  beside?: FieldShape[];
  unless?: FieldShape[];
}[] = [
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

export interface SureMistake {
  readonly meant: FieldShape;
  /** The shape is innocent unless `meant` is more common at its path than this. */
  readonly innocentAmong?: FieldShape;
  readonly finding: Omit<DumpFinding, 'path'>;
}

const FOR_DATE = 'PHP gives a stdClass in place of a UTCDateTime, and a filter for dates passes it over';
const FOR_ID = 'a filter by ObjectId finds only the real ones';

/** These are mistakes even where nearly every value of a path has them. */
export const SURE_MISTAKES: Partial<Record<FieldShape, SureMistake>> = {
  'fields of a DateTime': {
    meant: 'date',
    finding: { kind: 'date-as-document', what: 'date stored as the fields of a DateTime at %', effect: FOR_DATE },
  },
  'empty document': {
    meant: 'date',
    innocentAmong: 'document',
    finding: {
      kind: 'date-as-document',
      what: '{}, which is all that PHP stores of a DateTime, at %',
      effect: FOR_DATE,
    },
  },
  'hex id': {
    meant: 'objectId',
    innocentAmong: 'string',
    finding: { kind: 'id-as-string', what: 'ObjectId stored as a string at %', effect: FOR_ID },
  },
};

const FOR_ARRAY = 'PHP gives a stdClass in place of an array, and $push fails on it';
const FOR_DOCUMENT = 'PHP gives an array in place of an object, and $set of a field in it fails';
const MIXED_IDS = { kind: 'id-as-document', effect: FOR_ID } as const;
const MIXED_PCLASS = {
  kind: 'mixed-pclass',
  effect: "ext-mongodb's cursor gives a document without one the class of an earlier document",
} as const;

/** What is said of a shape that stands where another belongs. */
export function findingOf(shape: FieldShape, usualShape: FieldShape): Omit<DumpFinding, 'path'> {
  const [type, meant] = [typeOf(shape), typeOf(usualShape)];
  if (shape === 'with __pclass') return { ...MIXED_PCLASS, what: '__pclass %' };
  if (shape === 'without __pclass') return { ...MIXED_PCLASS, what: 'no __pclass %' };
  if (shape === 'id as text' && meant === 'ObjectId')
    return { ...MIXED_IDS, what: 'ObjectId stored as a document at %' };
  if (shape === 'objectId' && usualShape === 'id as text') return { ...MIXED_IDS, what: 'ObjectId at %' };
  if (type === 'document' && meant === 'array') {
    return ['document', 'fields of a DateTime'].includes(shape)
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
