import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { isResave } from '../../vectors/calls.js';
import { INVALID_ARGUMENT, thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import {
  binary,
  bool,
  float,
  int,
  list,
  NULL,
  stdClass,
  string,
  type Damaged,
  type Entry,
  type Value,
} from '../../vectors/value.js';
import { decoding, encoding } from '../cases/case.js';
import { bothWays } from './both-ways.js';
import { EACH_ENTRY_POINT, NO_OTHER_CALL, type FixedCase } from './fixed-case.js';

// Each BSON type: cut short at every byte, and with every pattern of bytes that it allows.

/** The twelve bytes of an ObjectId, each unlike the others. */
export const ID = '0102030405060708090a0b0c';

const decimal = (high: string, low = '00'): Value => ({ kind: 'decimal128', hex: low.padEnd(28, '0') + high });
const inField = (value: Value): Entry[] => [['a', value]];

const ONE_OF_EACH: Readonly<Record<string, Value>> = {
  double: float(1.1),
  string: string('bc'),
  document: stdClass([['b', int(1)]]),
  array: list([int(1)]),
  binary: binary(0, '0102'),
  'old-binary': binary(2, '0102'),
  'object-id': { kind: 'objectId', hex: ID },
  bool: bool(true),
  date: { kind: 'date', value: 0x0102030405060708n },
  null: NULL,
  regex: { kind: 'regex', pattern: 'b', flags: 'i' },
  'db-pointer': { kind: 'dbPointer', ref: 'b', hex: ID },
  code: { kind: 'code', code: 'bc' },
  symbol: { kind: 'symbol', value: 'bc' },
  'code-with-scope': { kind: 'code', code: 'b', scope: stdClass([['c', int(1)]]) },
  int32: int(0x01020304),
  timestamp: { kind: 'timestamp', value: 0x0102030405060708n },
  int64: { kind: 'int64', value: 0x0102030405060708n },
  decimal128: decimal('4030', '01'),
};

/** The frame around the element is sound, so only a reader that minds its bounds can tell. */
export function* cutCases(): Generator<FixedCase> {
  for (const [name, value] of Object.entries(ONE_OF_EACH)) {
    const element = writeBson(stdClass(inField(value))).subarray(4, -1);
    for (let length = 1; length < element.length; length++) {
      const bytes = Buffer.concat([Buffer.alloc(4), element.subarray(0, length), Buffer.alloc(1)]);
      bytes.writeInt32LE(bytes.length);
      const cut = readBsonOrDamage(bytes) as Damaged;
      const rule = `decode/corrupt/${cut.flaw}`;
      const refused = { rule, expected: [thrown(UNEXPECTED_VALUE)] };
      const id = `${rule}/cut-${name}-${length}`;
      yield { ...refused, id, testCase: decoding(cut), takes: EACH_ENTRY_POINT };
      // What follows is long enough to pass for the missing bytes.
      const around = stdClass([...inField(cut), ['b', string('x'.repeat(15))]]);
      yield { ...refused, id: `${id} in a field`, testCase: decoding(around), takes: NO_OTHER_CALL };
    }
  }
}

const VECTORS = { floats: '27000000803f', ints: '0300ff01', bits: '1000a5' };
const SUBTYPES = Array.from({ length: 256 }, (_, subtype) =>
  binary(subtype, subtype === 9 ? VECTORS.ints : `00${'ff'.repeat(14)}00`),
);

/** Patterns that PHP can't construct, and has to keep all the same. */
const READ_ONLY: Readonly<Record<string, Value>> = {
  'negative-nan': decimal('00fc'),
  'signalling-nan': decimal('007e'),
  'nan-with-a-payload': decimal('007c', '12'),
  'infinity-with-a-payload': decimal('0078', '12'),
  'decimal-past-its-digits': decimal('106c', '01'),
};

const NULL_BYTES: Readonly<Record<string, readonly [rule: string, value: Value]>> = {
  code: ['type/code', { kind: 'code', code: 'a\0b' }],
  'code-with-scope': ['type/code-with-scope', { kind: 'code', code: 'a\0b', scope: stdClass([['c', string('\0')]]) }],
  symbol: ['type/deprecated', { kind: 'symbol', value: 'a\0b' }],
};

/** A scope that is read as arrays would lose what tells these from lists. */
const SCOPES: Readonly<Record<string, Value>> = {
  'empty-document-in-a-scope': { kind: 'code', code: 'b', scope: stdClass([['c', stdClass([])]]) },
  'list-like-document-in-a-scope': { kind: 'code', code: 'b', scope: stdClass([['c', stdClass([['0', NULL]])]]) },
};

const RESAVE_RULE = 'encode/resave/same-bytes';

export function* contentCases(): Generator<FixedCase> {
  for (const [subtype, value] of SUBTYPES.entries())
    yield* bothWays(`subtype-${subtype}`, 'type/binary', inField(value), NO_OTHER_CALL);
  for (const [name, hex] of Object.entries(VECTORS))
    yield* bothWays(`vector-of-${name}`, 'type/binary', inField(binary(9, hex)), EACH_ENTRY_POINT);
  for (const [name, [rule, value]] of Object.entries(NULL_BYTES))
    yield* bothWays(`null-byte-in-${name}`, rule, inField(value), EACH_ENTRY_POINT);

  const withNullBytes = Object.entries(NULL_BYTES).map(([name, [, value]]) => [`null-byte-in-${name}`, value] as const);
  const resaved = Object.entries({ ...ONE_OF_EACH, ...READ_ONLY, subtypes: list(SUBTYPES) });
  for (const [name, value] of [...resaved, ...withNullBytes])
    yield { ...unchanged(RESAVE_RULE, name, value), takes: isResave, skipsPlainest: true };
  for (const [name, value] of Object.entries(SCOPES))
    yield { ...unchanged(RESAVE_RULE, name, value), takes: isResave, skipsPlainest: true };
  for (const [name, value] of withNullBytes) {
    const copied = unchanged('encode/root/document-object', name, value);
    // A driver that reads a Document on its way may refuse what no constructor takes.
    const expected = [...copied.expected, thrown(UNEXPECTED_VALUE), thrown(INVALID_ARGUMENT)];
    yield { ...copied, expected, takes: EACH_ENTRY_POINT };
  }
}

/** A Document that holds the value, and whose bytes have to come out as they went in. */
function unchanged(
  rule: string,
  name: string,
  value: Value,
): Required<Pick<FixedCase, 'id' | 'rule' | 'testCase' | 'expected'>> {
  const bson = writeBson(stdClass(inField(value)));
  const testCase = encoding({ kind: 'document', hex: bson.toString('hex') });
  return { id: `${rule}/${name}`, rule, testCase, expected: [{ kind: 'bson', bson }] };
}
