import { constant, integer, oneof, stringMatching, type Arbitrary } from 'fast-check';
import { phpFloat, phpString } from '../../show/php-literals.js';
import { nativeOf, type Member, type ScalarName } from '../source/php-type.js';
import { literal, type Literal } from './recipe.js';

/** The values of a type that has no parts. */
export interface Pool {
  /** The plainest first. */
  readonly usual: readonly Literal[];
  /** For a class that refuses the first of the usual ones, because it wants a certain form. */
  readonly spare?: readonly Literal[];
  /** For a class that accepts all the usual ones. */
  readonly more?: Arbitrary<Literal>;
}

const int = (value: number): Literal => literal(String(value), 'int');
const float = (value: number): Literal => literal(phpFloat(value), 'float');
const string = (value: string): Literal => literal(phpString(value), 'string');
const guess = (value: Literal): Literal => ({ ...value, isGuess: true });
const objects = (...codes: string[]): Pool => ({ usual: codes.map((code) => literal(code, 'object')) });
const bson = (name: string, ...argumentLists: string[]): [string, Pool] => [
  `mongodb\\bson\\${name.toLowerCase()}`,
  objects(...argumentLists.map((list) => `new \\MongoDB\\BSON\\${name}(${list})`)),
];

/** The smallest int that BSON stores in 64 bits. */
export const LARGE_INT = int(2 ** 31);
/** Passes for text and for a number, so the search for an object that a class accepts begins with it. */
export const LIKELIEST_STRING = string('1');

const INTS = [1, 0, 2, -1, 12, 100, 1999, 2 ** 31];
const OBJECT_IDS = ['507f1f77bcf86cd799439011', '507f1f77bcf86cd799439012', '507f1f77bcf86cd799439013'];
/** Each as a Decimal128 would print it, and none that `DateTime` takes for a time. */
const NUMERIC_STRINGS = ['1', '0', '99.95'].map(string);
export const FORMED_STRINGS = [
  OBJECT_IDS[0] as string,
  'foo@example.com',
  'https://example.com/',
  '123e4567-e89b-42d3-a456-426614174000',
  'EUR',
  'DE',
  'Correct-Horse-42',
].map(string);
/** With what escaping or a limit on the length would change. */
const WORDS = oneof(stringMatching(/^x[a-z]{5,12}$/), constant("O'Neil & <b>Co</b>"), constant('x'.repeat(300))).map(
  string,
);

const SCALARS: Readonly<Record<ScalarName, Pool>> = {
  bool: { usual: ['true', 'false'].map((code) => literal(code, 'bool')) },
  int: intsBetween(-Infinity, Infinity),
  // Money is often stored in cents, so none has more than two decimals.
  float: {
    usual: [1.5, 0, 1, -2.25, 19.99].map(float),
    more: integer({ min: -1e5, max: 1e6 }).map((cents) => float(cents / 100)),
  },
  string: {
    usual: [...['foo', 'bar', ''].map(string), ...NUMERIC_STRINGS, string('Zoë, 2nd')],
    spare: FORMED_STRINGS,
    more: WORDS,
  },
  'non-empty-string': { usual: ['foo', 'bar', '1', '99.95'].map(string), spare: FORMED_STRINGS, more: WORDS },
  'numeric-string': { usual: NUMERIC_STRINGS },
};

/** Never near the time of a run. */
const DATES = [
  '2001-02-03',
  '2012-11-10 09:08:07+05:30',
  '2001-02-03 04:05:06.007',
  '1970-01-01',
  '1955-11-05 06:15:00',
];

export function datesOf(className: string): Pool {
  return objects(...DATES.map((date) => `new \\${className}('${date}')`));
}

/** By the name in lower case. */
const KNOWN_CLASSES = new Map<string, Pool>([
  ['datetime', datesOf('DateTime')],
  ['datetimeimmutable', datesOf('DateTimeImmutable')],
  ['datetimeinterface', { usual: [...datesOf('DateTimeImmutable').usual, ...datesOf('DateTime').usual.slice(0, 1)] }],
  ['datetimezone', objects("new \\DateTimeZone('UTC')", "new \\DateTimeZone('Europe/Lisbon')")],
  ['dateinterval', objects("new \\DateInterval('P1D')", "new \\DateInterval('PT2H')")],
  ['stdclass', { usual: objects("(object) ['foo' => 'bar']").usual.map(guess) }],
  bson('ObjectId', ...OBJECT_IDS.map(phpString)),
  bson('UTCDateTime', '981158400000', '1352538487007', '0'),
  bson('Decimal128', "'1'", "'0'", "'99.95'", "'1234567890123456.78'"),
  bson('Binary', "'foo', 0", "'', 0", '"\\xff\\x00", 0'),
  bson('Int64', '1', '0', '2147483648'),
  bson('Timestamp', '1, 2', '0, 1'),
  bson('Regex', "'^foo'", "'bar', 'i'"),
  bson('Javascript', "'return 1;'"),
  bson('MinKey', ''),
  bson('MaxKey', ''),
  ['mongodb\\bson\\document', objects("\\MongoDB\\BSON\\Document::fromPHP(['foo' => 1])")],
  ['mongodb\\bson\\packedarray', objects('\\MongoDB\\BSON\\PackedArray::fromPHP([1])')],
]);

const GUESSES: Pool = {
  usual: ['foo', 'bar'].map(string).map(guess),
  spare: [...FORMED_STRINGS, int(1), ...datesOf('DateTime').usual.slice(0, 1), literal('[]', 'array')].map(guess),
};

/** Undefined for an array, and for a class of the application. */
export function poolOf(member: Member): Pool | undefined {
  if (member.kind === 'scalar') {
    const pool = SCALARS[member.name];
    const constants = (member.constants ?? []).map((code) => literal(code, nativeOf(member)));
    return { ...pool, spare: [...constants, ...(pool.spare ?? [])] };
  }
  if (member.kind === 'range') return intsBetween(member.min, member.max);
  if (member.kind === 'literal') return { usual: [literal(member.code, member.native)] };
  if (member.kind === 'unknown') return GUESSES;
  return member.kind === 'class'
    ? KNOWN_CLASSES.get(member.name.toLowerCase().replace(/(?<=bson\\.+)interface$/, ''))
    : undefined;
}

function intsBetween(min: number, max: number): Pool {
  const usual = [...new Set([...INTS, min, max])].filter(
    (each) => Number.isSafeInteger(each) && each >= min && each <= max,
  );
  const [low, high] = [Math.max(min, -1), Math.min(max, 1999)];
  return { usual: usual.map(int), ...(low < high && { more: integer({ min: low, max: high }).map(int) }) };
}
