import { bsonHex } from '../../vectors/bson/write-bson.js';
import { FORM_NAMES, formOf } from '../../vectors/forms/forms.js';
import { ZONES, type ParameterName } from '../../vectors/forms/parameters.js';
import { decimalHex } from '../../vectors/notation/decimal.js';
import { array, binary, bool, float, int, list, stdClass, string, type Value } from '../../vectors/value.js';
import { formCase } from '../cases/form-case.js';
import { ID } from './contents.js';
import { NO_OTHER_CALL, type FixedCase } from './fixed-case.js';

const [MAX, UINT32, PAST_FLOATS] = [2n ** 63n - 1n, 2n ** 32n - 1n, 2n ** 53n + 1n];
const INTS = [0n, 1n, -1n, 2n ** 31n, UINT32, UINT32 + 1n, PAST_FLOATS, MAX, -MAX - 1n];

const strings = (...texts: string[]): Value[] => texts.map(string);
const ofKind = (kind: 'int64' | 'date' | 'timestamp', values: bigint[]): Value[] =>
  values.map((value) => ({ kind, value }));
const regex = (pattern: string, flags = ''): Value => ({ kind: 'regex', pattern, flags });
const objectId = (hex: string): Value => ({ kind: 'objectId', hex });
const decimal = (text: string): Value => ({ kind: 'decimal128', hex: decimalHex(text) });

const VECTORS = ['2700', '27000000c03f000080ff', '0300', '03007f80ff', '1000', '1000a5', '1006ff80'];
const SCOPE = stdClass([
  ['b', list([int(1)])],
  ['c', stdClass([])],
]);

/**
 * The arguments at which a form is likely to go wrong. Those that are compared include pairs that PHP's `==` takes for the
 * same number. A case's id has the place of each argument, so add new ones at the end.
 */
export const EDGES: Readonly<Record<ParameterName, readonly Value[]>> = {
  int: INTS.map(int),
  'small int': [1, 3, -2].map(int),
  subtype: [0, 2, 3, 4, 255, 256, -1].map(int),
  text: strings('', 'b', '/é/', 'b\0c', '\0', 'b'.repeat(15), 'b'.repeat(16), 'b'.repeat(17)),
  digits: strings(...[0n, 1n, -1n, UINT32, UINT32 + 1n, PAST_FLOATS].map(String), '1.5', '1x').concat(
    strings(...[MAX, MAX + 1n, -MAX - 1n, -MAX - 2n, 10n ** 19n].map(String)),
  ),
  'hex id': strings(ID, ID.toUpperCase(), 'f'.repeat(24), `${ID}\n`, ID.slice(1), `${ID}0`, 'g'.repeat(24), '').concat(
    strings('twelve bytes'),
  ),
  decimal: strings(
    ...['0', '-0', '1.10', '1234e5', '+1', '.5', '5.', '00012', '0.000001', '0.0000001', '1E+3', '0e9999', '0e-9999'],
    ...['inf', '+Inf', '-infinity', 'nan', '9'.repeat(34), `1${'0'.repeat(40)}`, `1.${'0'.repeat(40)}`],
    ...[`0.00${'1'.repeat(34)}`, `00${'1'.repeat(34)}`, '1e6144', '1e-6176', '10e-6177', '0.1e6145', '1.0e-6176'],
    ...['1'.repeat(35), `1.${'1'.repeat(34)}`, '1e6145', '10e6144', '1e-6177', '0.1e-6176'],
    ...['', '.', '-', '1e', 'e1', '1.2.3', ' 1', '1\n', 'x'],
  ),
  flags: strings('', 'i', 'xi', 'xusmli', 'i\0'),
  'date text': strings(
    ...['1970-01-01 00:00:00Z', '2020-01-01 00:00:00.9999Z', '2020-02-29 12:00:00.001+05:45', '2038-01-19 03:14:08Z'],
    ...['1969-12-31 23:59:59.5Z', '1969-12-31 23:59:58.000001Z', '1900-01-01 00:00:00-08:00'],
    // The hour that New York has twice, and the ends of the range.
    ...['2021-11-07 06:30:00Z', '0001-01-03 00:00:00.123Z', '9999-12-29 23:59:59.999Z'],
  ),
  zone: strings(...ZONES.slice(0, 2)),
  'vector as hex': strings(...VECTORS, '', '03', '0301ff', '270000', '1001', '1001ff', '1007c0', '1008ff00'),
  floats: [[], [1.5, -0, 0.1], [Infinity, 1e-45]].map((each) => list(each.map(float))),
  ints: [[], [0, -1, 127, -128], [128], [-129]].map((each) => list(each.map(int))),
  bits: [[], [1], [1, 0, 0, 0, 0, 0, 1, 1], [0, 1, 1, 1, 1, 1, 1, 0, 1, 1], [2], [-1]]
    .map((each): Value => list(each.map(int)))
    .concat(list([bool(true), bool(false)])),
  scope: [array([]), stdClass([]), list([int(1)]), array(SCOPE.entries), SCOPE],
  'BSON value': [
    ...[binary(0, ''), binary(0x80, '00ff27'), binary(2, '62'), binary(3, ID + '0d0e0f10'), binary(4, ID + '0d0e0f10')],
    ...[binary(9, '0300ff01'), binary(0xff, '62'), objectId(ID), regex('^b/', 'im'), regex('')],
    ...[decimal('1.10'), decimal('-1E+6000'), decimal('NaN'), decimal('-Infinity')],
    ...ofKind('int64', [0n, 1n, MAX, -MAX - 1n]),
    ...ofKind('date', [0n, -1500n, MAX]),
    ...ofKind('timestamp', [0n, (1n << 32n) | 2n, 2n ** 64n - 1n]),
    { kind: 'code', code: 'b' },
    { kind: 'code', code: 'b', scope: SCOPE },
    { kind: 'code', code: '', scope: stdClass([]) },
    { kind: 'document', hex: bsonHex(SCOPE) },
    { kind: 'packedArray', hex: bsonHex(list([int(1), string('b')])) },
    { kind: 'symbol', value: 'b' },
    { kind: 'dbPointer', ref: 'b', hex: ID },
    ...(['minKey', 'maxKey', 'undefined'] as const).map((kind) => ({ kind })),
  ],
  'rarer value': ['b', 'c'].flatMap((text): Value[] => [
    { kind: 'code', code: text },
    { kind: 'symbol', value: text },
    { kind: 'dbPointer', ref: text, hex: ID },
    { kind: 'document', hex: bsonHex(stdClass([['b', string(text)]])) },
    { kind: 'packedArray', hex: bsonHex(list([string(text)])) },
    { kind: text === 'b' ? 'minKey' : 'maxKey' },
  ]),
  Binary: [binary(0, '31'), binary(0, '3031'), binary(0x80, '31'), binary(0, '32')],
  vector: VECTORS.map((hex) => binary(9, hex)),
  Int64: ofKind('int64', [0n, 6n, -7n, PAST_FLOATS - 1n, PAST_FLOATS]),
  ObjectId: ['0e1'.padEnd(24, '0'), '0e2'.padEnd(24, '0'), ID, 'f'.repeat(24)].map(objectId),
  Regex: [regex('1'), regex('01'), regex('1', 'i')],
  Timestamp: ofKind('timestamp', [(1n << 32n) | 2n, (2n << 32n) | 1n, (2n << 32n) | 10n, UINT32 << 32n]),
  UTCDateTime: ofKind('date', [0n, 1577836800999n, 1577836800001n, -1n, -1000n, -1500n, 2n ** 31n * 1000n]),
};

/** Each form with each combination of its parameters' edges. Its row says what is right. */
export function* formCases(): Generator<FixedCase> {
  for (const name of FORM_NAMES) {
    const { rule, parameters } = formOf(name);
    const combinations = parameters.reduce<[place: number, value: Value][][]>(
      (heads, parameter) => heads.flatMap((head) => [...EDGES[parameter].entries()].map((edge) => [...head, edge])),
      [[]],
    );
    for (const edges of combinations) {
      const id = [`${rule}/${name}`, ...edges.map(([place]) => place)].join('-');
      const values = edges.map(([, value]) => value);
      yield { id, testCase: formCase(name, values), takes: NO_OTHER_CALL };
    }
  }
}
