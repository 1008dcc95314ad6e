import { isDeepStrictEqual } from 'node:util';
import { sortedFlags } from '../difference.js';
import { bool, float, int, list, stdClass, string, type Value } from '../value.js';
import { contentOfVector, vectorOfBits, vectorOfBytes, vectorOfFloats, vectorOfInts } from './binary-vectors.js';
import { form, REFUSED, type Form, type FormResult } from './form-row.js';
import { DATE_FORMAT, textOfInstant } from './instants.js';
import {
  asString,
  binaryOf,
  codeOf,
  dateOf,
  decimalOf,
  fromDigits,
  int64Of,
  objectIdOf,
  regexOf,
  timestampOf,
} from './results.js';

// The ways in which a value enters and leaves a BSON type. Every other case builds a value with its full constructor,
// and reads it with getData(), getPattern(), getScope() and their like, so those need no row.

const WRITTEN = { op: 'encode', feature: 'value-forms' } as const;
const BUILT = { ...WRITTEN, rule: 'encode/form/argument' } as const;
const INT64 = { ...BUILT, feature: 'int64-constructor' } as const;
const DATE = { ...WRITTEN, rule: 'encode/form/date' } as const;
const FRESH = { ...WRITTEN, rule: 'encode/form/fresh' } as const;
const SCOPE = { ...WRITTEN, rule: 'encode/form/scope' } as const;
const TEXT = { ...WRITTEN, rule: 'encode/form/text' } as const;
const COPY = { ...WRITTEN, rule: 'encode/form/copy' } as const;
const COMPARED = { ...WRITTEN, rule: 'encode/form/comparison' } as const;
const OPERATOR = { op: 'encode', rule: 'encode/form/operator', feature: 'int64-operators' } as const;
const VECTOR = { op: 'encode', rule: 'encode/form/vector', feature: 'binary-vectors' } as const;

const GETTER = { op: 'decode', rule: 'decode/form/getter', feature: 'value-forms' } as const;
const READ_DATE = { ...GETTER, rule: 'decode/form/date' } as const;
const READ_VECTOR = { op: 'decode', rule: 'decode/form/vector', feature: 'binary-vectors' } as const;

const BINARY_TYPES = {
  ...{ GENERIC: 0, FUNCTION: 1, OLD_BINARY: 2, OLD_UUID: 3, UUID: 4 },
  ...{ MD5: 5, ENCRYPTED: 6, COLUMN: 7, USER_DEFINED: 128 },
};

const same = (value: Value): Value => value;
const isTrue = (): Value => bool(true);
const sorted = (value: Value): Value =>
  value.kind === 'regex' ? { ...value, flags: sortedFlags(value.flags) } : value;
const areEqual = (a: Value, b: Value): Value => bool(isDeepStrictEqual(sorted(a), sorted(b)));
const isLess = (a: { value: bigint }, b: { value: bigint }): Value => bool(a.value < b.value);

function formatted({ value }: { value: bigint }): FormResult {
  const text = textOfInstant(value);
  return text === undefined ? undefined : string(text);
}

/** The manual does not say what comes of a result that is no int64. */
function operator(sign: string, compute: (a: bigint, b: bigint) => bigint | false): Form {
  const gives = ({ value }: { value: bigint }, other: bigint): FormResult => {
    const result = compute(value, other);
    return result === false || int64Of(result) === REFUSED ? undefined : int64Of(result);
  };
  return { ...OPERATOR, ...form(`$a ${sign} $b`, ['Int64', 'small int'], gives) };
}

export const FORMS = {
  binary: { ...BUILT, ...form('new Binary($a)', ['text'], binaryOf) },
  binaryOfType: { ...BUILT, ...form('new Binary($a, $b)', ['text', 'subtype'], binaryOf) },
  binaryTypes: {
    ...BUILT,
    ...form(`[Binary::TYPE_${Object.keys(BINARY_TYPES).join(', Binary::TYPE_')}]`, [], () =>
      list(Object.values(BINARY_TYPES).map(int)),
    ),
  },
  decimal: { ...BUILT, ...form('new Decimal128($a)', ['decimal'], decimalOf) },
  int64FromInt: { ...INT64, ...form('new Int64($a)', ['int'], int64Of) },
  int64FromString: { ...INT64, ...form('new Int64($a)', ['digits'], (a) => fromDigits([a], int64Of)) },
  javascript: { ...BUILT, ...form('new Javascript($a)', ['text'], codeOf) },
  javascriptWithScope: { ...BUILT, ...form("new Javascript('f', $a)", ['scope'], (a) => codeOf('f', a)) },
  objectId: { ...BUILT, ...form('new ObjectId($a)', ['hex id'], objectIdOf) },
  regex: { ...BUILT, ...form('new Regex($a)', ['text'], regexOf) },
  regexWithFlags: { ...BUILT, ...form("new Regex('b', $a)", ['flags'], (a) => regexOf('b', a)) },
  timestampFromInts: { ...BUILT, ...form('new Timestamp($a, $b)', ['int', 'int'], timestampOf) },
  timestampFromStrings: {
    ...BUILT,
    ...form('new Timestamp($a, $b)', ['digits', 'digits'], (a, b) => fromDigits([a, b], timestampOf)),
  },

  dateFromInt: { ...BUILT, ...form('new UTCDateTime($a)', ['int'], dateOf) },
  dateFromInt64: {
    ...BUILT,
    feature: 'newer-dates',
    ...form('new UTCDateTime($a)', ['Int64'], (a) => dateOf(a.value)),
  },
  dateFromDateTime: { ...DATE, ...form('new UTCDateTime(new \\DateTime($a))', ['date text'], dateOf) },
  dateInZone: {
    ...DATE,
    ...form(
      'new UTCDateTime((new \\DateTimeImmutable($a))->setTimezone(new \\DateTimeZone($b)))',
      ['date text', 'zone'],
      dateOf,
    ),
  },

  freshDate: { ...FRESH, ...form('abs((int) (string) new UTCDateTime() - 1000 * time()) < 60000', [], isTrue) },
  freshIdTime: { ...FRESH, ...form('abs((new ObjectId())->getTimestamp() - time()) < 60', [], isTrue) },
  freshIdLength: { ...FRESH, ...form('strlen((string) new ObjectId())', [], () => int(24)) },
  freshIdCounter: {
    ...FRESH,
    ...form(
      '(-hexdec(substr((string) new ObjectId(), 18)) + hexdec(substr((string) new ObjectId(), 18))) & 0xffffff',
      [],
      () => int(1),
    ),
  },

  scopeChanged: {
    ...SCOPE,
    ...form("$o = (object) ['a' => 1]; $j = new Javascript('f', $o); $o->a = 2; $j", [], () =>
      codeOf('f', [['a', int(1)]]),
    ),
  },
  partOfScopeChanged: {
    ...SCOPE,
    ...form("$o = (object) ['a' => 1]; $j = new Javascript('f', ['b' => $o]); $o->a = 2; $j", [], () =>
      codeOf('f', [['b', stdClass([['a', int(1)]])]]),
    ),
  },

  decimalText: { ...TEXT, ...form('(string) new Decimal128($a)', ['decimal'], (a) => asString(decimalOf(a))) },
  objectIdText: { ...TEXT, ...form('(string) new ObjectId($a)', ['hex id'], (a) => asString(objectIdOf(a))) },
  regexText: { ...TEXT, ...form("(string) new Regex('b', $a)", ['flags'], (a) => asString(regexOf('b', a))) },

  cloned: { ...COPY, ...form('clone $a', ['BSON value'], same) },
  unserialized: { ...COPY, ...form('unserialize(serialize($a))', ['BSON value'], same) },
  exported: { ...COPY, ...form("eval('return ' . var_export($a, true) . ';')", ['BSON value'], same) },

  equalBinaries: { ...COMPARED, ...form('$a == $b', ['Binary', 'Binary'], areEqual) },
  equalDates: { ...COMPARED, ...form('$a == $b', ['UTCDateTime', 'UTCDateTime'], areEqual) },
  equalInt64s: { ...COMPARED, ...form('$a == $b', ['Int64', 'Int64'], areEqual) },
  equalObjectIds: { ...COMPARED, ...form('$a == $b', ['ObjectId', 'ObjectId'], areEqual) },
  equalRegexes: { ...COMPARED, ...form('$a == $b', ['Regex', 'Regex'], areEqual) },
  equalTimestamps: { ...COMPARED, ...form('$a == $b', ['Timestamp', 'Timestamp'], areEqual) },
  equalOthers: {
    ...COMPARED,
    ...form('$a == $b', ['rarer value', 'rarer value'], (a, b) => (a.kind === b.kind ? areEqual(a, b) : undefined)),
  },
  earlierDate: { ...COMPARED, ...form('$a < $b', ['UTCDateTime', 'UTCDateTime'], isLess) },
  earlierObjectId: { ...COMPARED, ...form('$a < $b', ['ObjectId', 'ObjectId'], (a, b) => bool(a.hex < b.hex)) },
  earlierTimestamp: { ...COMPARED, ...form('$a < $b', ['Timestamp', 'Timestamp'], isLess) },
  smallerInt64: { ...COMPARED, ...form('$a < $b', ['Int64', 'Int64'], isLess) },

  int64Plus: operator('+', (a, b) => a + b),
  int64Minus: operator('-', (a, b) => a - b),
  int64Times: operator('*', (a, b) => a * b),
  int64Quotient: operator('/', (a, b) => b > 0n && a % b === 0n && a / b),
  int64Remainder: operator('%', (a, b) => b > 0n && a % b),
  int64Power: operator('**', (a, b) => b >= 0n && b < 64n && a ** b),
  int64And: operator('&', (a, b) => a & b),
  int64Or: operator('|', (a, b) => a | b),
  int64Xor: operator('^', (a, b) => a ^ b),
  int64Left: operator('<<', (a, b) => b >= 0n && b < 64n && a << b),
  int64Right: operator('>>', (a, b) => b >= 0n && b < 64n && a >> b),
  int64Not: { ...OPERATOR, ...form('~$a', ['Int64'], (a) => int64Of(~a.value)) },
  int64BelowInt: { ...OPERATOR, ...form('$a < $b', ['Int64', 'int'], (a, b) => bool(a.value < b)) },
  int64AsInt: { ...OPERATOR, ...form('(int) $a', ['Int64'], (a) => int(a.value)) },
  int64AsFloat: { ...OPERATOR, ...form('(float) $a', ['Int64'], (a) => float(Number(a.value))) },

  vectorOfBytes: {
    ...VECTOR,
    ...form('new Binary(hex2bin($a), Binary::TYPE_VECTOR)', ['vector as hex'], vectorOfBytes),
  },
  vectorOfFloats: { ...VECTOR, ...form('Binary::fromVector($a, VectorType::Float32)', ['floats'], vectorOfFloats) },
  vectorOfInts: { ...VECTOR, ...form('Binary::fromVector($a, VectorType::Int8)', ['ints'], vectorOfInts) },
  vectorOfBits: { ...VECTOR, ...form('Binary::fromVector($a, VectorType::PackedBit)', ['bits'], vectorOfBits) },

  asString: { ...GETTER, ...form('(string) $a', ['BSON value'], asString) },
  idTimestamp: { ...GETTER, ...form('$a->getTimestamp()', ['ObjectId'], (a) => int(parseInt(a.hex.slice(0, 8), 16))) },
  toDateTime: { ...READ_DATE, ...form(`$a->toDateTime()->format('${DATE_FORMAT}')`, ['UTCDateTime'], formatted) },
  toDateTimeImmutable: {
    ...READ_DATE,
    feature: 'newer-dates',
    ...form(`$a->toDateTimeImmutable()->format('${DATE_FORMAT}')`, ['UTCDateTime'], formatted),
  },
  toDateTimeAbroad: {
    ...READ_DATE,
    ...form(
      `date_default_timezone_set('America/New_York'); $a->toDateTime()->format('${DATE_FORMAT}')`,
      ['UTCDateTime'],
      formatted,
    ),
  },
  vectorType: { ...READ_VECTOR, ...form('$a->getVectorType()->name', ['vector'], (a) => contentOfVector(a)?.[0]) },
  vectorElements: { ...READ_VECTOR, ...form('$a->toArray()', ['vector'], (a) => contentOfVector(a)?.[1]) },
} as const satisfies Record<string, Form>;
