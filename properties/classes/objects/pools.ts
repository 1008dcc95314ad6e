import { phpString } from '../../show/php-literals.js';
import { isAnyObject, listOf, NULL_TYPE, scalar, type Member, type PhpType } from '../source/php-type.js';
import { FLOAT_POOL, intOf, intsBetween } from './numbers.js';
import { filtered, listed, type Pool } from './pool.js';
import { literal, type Literal } from './recipe.js';
import { FORMED_TEXTS, OBJECT_IDS, stringOf, stringsOf } from './strings.js';

const guess = (value: Literal): Literal => ({ ...value, isGuess: true });
const objects = (...codes: string[]): Pool => listed(codes.map((code) => literal(code, 'object')));
const bson = (name: string, ...argumentLists: string[]): [string, Pool] => [
  `mongodb\\bson\\${name.toLowerCase()}`,
  objects(...argumentLists.map((list) => `new \\MongoDB\\BSON\\${name}(${list})`)),
];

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
  [
    'datetimeinterface',
    listed([...datesOf('DateTimeImmutable').specimens, ...datesOf('DateTime').specimens.slice(0, 1)]),
  ],
  ['datetimezone', objects("new \\DateTimeZone('UTC')", "new \\DateTimeZone('Europe/Lisbon')")],
  ['dateinterval', objects("new \\DateInterval('P1D')", "new \\DateInterval('PT2H')")],
  ...['throwable', 'exception'].map(
    (name) => [name, objects("new \\Exception('foo')", "new \\RuntimeException('bar', 1)")] as const,
  ),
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

const SCALARS: PhpType = [scalar('string'), scalar('int'), scalar('float'), scalar('bool'), NULL_TYPE];

/** All that `mixed` stands for, but for its date. */
export const MIXED: PhpType = [
  ...SCALARS,
  listOf(SCALARS, true),
  { kind: 'map', key: [scalar('string')], value: SCALARS, mayBeEmpty: false },
];

export const DATE_IN_MIXED: Literal = {
  ...literal(`new \\DateTimeImmutable('${DATES[0]}')`, 'object'),
  isDateInMixed: true,
};

const FIRST_GUESSES = ['foo', 'bar'].map(stringOf).map(guess);
const OTHER_GUESSES = [
  ...FORMED_TEXTS.map(stringOf),
  ...[intOf(1), ...datesOf('DateTime').specimens.slice(0, 1), literal('[]', 'array')],
].map(guess);

/** Each further guess is one more that may be wrong, so the first that is accepted has to do. */
const GUESSES: Pool = {
  specimens: [...FIRST_GUESSES, ...OTHER_GUESSES],
  async valuesFor(accepts) {
    const usual = await filtered(FIRST_GUESSES, accepts);
    for (const value of OTHER_GUESSES) if (usual.length === 0 && (await accepts(value))) usual.push(value);
    return { usual };
  },
};

/** Undefined for an array, and for a class of the application. */
export function poolOf(member: Member): Pool | undefined {
  if (isAnyObject(member)) return listed([guess(literal("(object) ['foo' => 'bar']", 'object'))]);
  switch (member.kind) {
    case 'scalar':
      if (member.name === 'string') return stringsOf(member);
      if (member.name === 'int') return intsBetween(-Infinity, Infinity, member.clues);
      return member.name === 'float' ? FLOAT_POOL : listed(['true', 'false'].map((code) => literal(code, 'bool')));
    case 'range':
      return intsBetween(member.min, member.max);
    case 'literal':
      return listed([literal(member.code, member.native)]);
    case 'unknown':
      return GUESSES;
    case 'class':
      return KNOWN_CLASSES.get(member.name.toLowerCase().replace(/(?<=bson\\.+)interface$/, ''));
    default:
      return undefined;
  }
}
