import { isPacked, valuesOf, type Value } from '../value.js';
import { instantOf } from './instants.js';

export const BSON_CLASSES: Readonly<Partial<Record<Value['kind'], string>>> = {
  binary: 'Binary',
  code: 'Javascript',
  date: 'UTCDateTime',
  dbPointer: 'DBPointer',
  decimal128: 'Decimal128',
  document: 'Document',
  int64: 'Int64',
  maxKey: 'MaxKey',
  minKey: 'MinKey',
  objectId: 'ObjectId',
  packedArray: 'PackedArray',
  regex: 'Regex',
  symbol: 'Symbol',
  timestamp: 'Timestamp',
  undefined: 'Undefined',
};

/** West and east of UTC, with summer time, and with offsets that are no whole hours. */
export const ZONES = ['America/New_York', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Kiritimati', '-03:30'];

type OfKind<Kind> = Value & { readonly kind: Kind };

const ofKind =
  <Kind extends Value['kind']>(kind: Kind) =>
  (value: Value): OfKind<Kind> | undefined =>
    value.kind === kind ? (value as OfKind<Kind>) : undefined;
const text = (value: Value): string | undefined => (value.kind === 'string' ? value.value : undefined);
const integer = (value: Value): bigint | undefined => (value.kind === 'int' ? value.value : undefined);
const bsonValue = (value: Value): Value | undefined => (BSON_CLASSES[value.kind] ? value : undefined);
const elements = (value: Value): Value[] | undefined =>
  value.kind === 'array' && isPacked(value.entries) ? valuesOf(value) : undefined;

/**
 * What a form may take. Each reads an argument, and gives undefined for one of another type. Those that read alike
 * differ in the values with which they are tried.
 */
export const PARAMETERS = {
  int: integer,
  'small int': integer,
  subtype: integer,
  text,
  digits: text,
  'hex id': text,
  decimal: text,
  flags: text,
  'date text': (value: Value): bigint | undefined => instantOf(text(value) ?? ''),
  zone: (value: Value): string | undefined => ZONES.find((zone) => zone === text(value)),
  'vector as hex': (value: Value) => /^([\da-f]{2})*$/.exec(text(value) ?? '-')?.[0],
  floats: elements,
  ints: elements,
  bits: elements,
  scope: (value: Value) =>
    value.kind === 'array' || (value.kind === 'object' && value.className === 'stdClass') ? value.entries : undefined,
  'BSON value': bsonValue,
  // The extension compares neither the scope of a Javascript nor the number of a Decimal128.
  'rarer value': (value: Value) => (value.kind === 'decimal128' || 'scope' in value ? undefined : bsonValue(value)),
  Binary: ofKind('binary'),
  vector: ofKind('binary'),
  Int64: ofKind('int64'),
  ObjectId: ofKind('objectId'),
  Regex: ofKind('regex'),
  Timestamp: ofKind('timestamp'),
  UTCDateTime: ofKind('date'),
} as const;

export type ParameterName = keyof typeof PARAMETERS;
export type ArgumentOf<Name> = Name extends ParameterName ? NonNullable<ReturnType<(typeof PARAMETERS)[Name]>> : never;
