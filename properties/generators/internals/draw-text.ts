import type { Dice, Weighted } from './dice.js';

type Draw = (dice: Dice) => string;

const oneOf =
  (choices: readonly string[]): Draw =>
  (dice) =>
    dice.pick(choices);

/** Few, so that the same key turns up at several levels and field paths get near misses. */
const PLAIN_KEYS = ['a', 'b', 'c', 'd', 'x', 'ab', 'A', 'name', 'items'];

/** PHP keeps these as strings. Number(), parseInt(), Atoi() or a loose comparison takes them for an index. */
const INDEX_LOOKALIKES = [
  '00',
  '01',
  '-0',
  '+0',
  '+1',
  '0.0',
  '1.0',
  '0e0',
  '1e0',
  '0x0',
  '0x1',
  ' 0',
  ' 1',
  '0 ',
  '1 ',
  '0\n',
  '1\n',
  '0a',
  '1a',
  '1_0',
  '٠',
  '１',
];

const LARGE_INTEGERS = [
  ...['-1', '-7', '2147483647', '2147483648', '-2147483649', '4294967294', '4294967295', '4294967296'],
  ...['9007199254740993', '9223372036854775807', '9223372036854775808', '-9223372036854775808', '18446744073709551616'],
];

const SPECIAL_KEYS = [
  ...['', '', '$', '.', 'a.b', 'a.0', '$a', 'a$', ' ', ' a', 'a b', '*', '\n', '\x01', '\x7f', '"', '\\', 'a/b'],
  ...['$ref', '$id', '$db', '$oid', '$date', '$numberLong', '$binary', '$type', '$regex', '$array', '$object'],
];

const RESERVED_KEYS = [
  ...['__proto__', '__proto__', 'constructor', 'prototype', 'toString', 'valueOf', 'hasOwnProperty', 'length'],
  ...['then', 'toJSON', 'toBSON', '_bsontype', '_id', '_id', 'bsonSerialize'],
];

const OTHER_KEYS = [
  '_a',
  '__a',
  'id',
  'root',
  'array',
  'document',
  'null',
  'true',
  'NaN',
  'pclass',
  '__pclass_',
  '__PCLASS',
];

/** The edges of each UTF-8 length, and what decoders strip, replace, fold or normalize. */
const UNICODE = [
  ...['é', 'e\u0301', 'ß', 'İ', '\u212a', '日本', '😀', '\u0080', '\u00ff', '\u07ff', '\u0800', '\ud7ff', '\ue000'],
  ...['\ufeff', '\ufeffa', '\ufffd', '\ufffe', '\uffff', '\u{10000}', '\u{10ffff}', '\u2028', '\u00a0'],
];

const DISGUISED_STRINGS = [
  ...['', '0', '1', '-1', '1.5', '1e3', 'true', 'null', 'NaN', '[]', '{"a":1}', ' a ', 'a\r\n', '\t', '\\', '"', "'"],
  ...['507f1f77bcf86cd799439011', '2020-01-02T03:04:05.678Z', '/a/i', '$a', 'OurClass', '\0', 'a\0', '\0a', 'a\0b'],
];

export const INVALID_UTF8 = [
  ...['\udcff', '\udc80', 'a\udce9', '\udcc3', '\udce2\udc82', '\udcc1\udc81', '\udce0\udc80\udc80', 'é\udca9'],
  ...[
    '\udced\udca0\udc80',
    '\udced\udcbf\udcbf',
    '\udcf4\udc90\udc80\udc80',
    '\udcf8\udc88\udc80\udc80\udc80',
    'a\0\udcff',
  ],
];

const word: Draw = (dice) => String.fromCharCode(...dice.times(dice.int(1, 12), () => dice.int(0x61, 0x7a)));

const codePoint: Draw = (dice) => {
  const code = dice.int(0x80, dice.pick([0x7ff, 0xffff, 0x10ffff]));
  return code >= 0xd800 && code <= 0xdfff ? 'é' : String.fromCodePoint(code);
};

const unicode: Draw = (dice) => {
  const character = dice.chance(0.7) ? dice.pick(UNICODE) : codePoint(dice);
  return dice.chance(0.6) ? character : dice.pick(['', word(dice)]) + character + dice.pick(['', 'z']);
};

/** Around the lengths where a byte overflows or a fast path for short text ends. */
const long: Draw = (dice) => {
  const length = dice.pick([16, 20, 24, 32, 64, 127, 255, 255, dice.int(13, 1100)]) + dice.int(-1, 2);
  return dice.chance(0.7) ? 'k'.repeat(length) : 'k'.repeat(length - 1) + dice.pick(UNICODE);
};

const KEYS: Weighted<Draw> = [
  [66, oneOf(PLAIN_KEYS)],
  [9, (dice): string => String(dice.int(0, dice.pick([2, 2, 12])))],
  [3, oneOf(INDEX_LOOKALIKES)],
  [2, oneOf(LARGE_INTEGERS)],
  [5, oneOf(SPECIAL_KEYS)],
  [4, oneOf(RESERVED_KEYS)],
  [2, oneOf(OTHER_KEYS)],
  [4, unicode],
  [3, word],
  [1, long],
];

const STRINGS: Weighted<Draw> = [
  [8, word],
  [6, oneOf(DISGUISED_STRINGS)],
  [5, unicode],
  [1, long],
];

export const drawKey: Draw = (dice) => dice.weighted(KEYS)(dice);
export const drawString: Draw = (dice) => dice.weighted(STRINGS)(dice);
export const drawCString: Draw = (dice) => drawString(dice).replaceAll('\0', '');

export function drawDistinctKeys(dice: Dice, count: number): string[] {
  const keys = new Set<string>();
  while (keys.size < count) keys.add(keys.size < 8 ? drawKey(dice) : `k${dice.int(0, 10 * count)}`);
  return [...keys];
}

export function indexKeys(count: number): string[] {
  const keys: string[] = [];
  for (let index = 0; index < count; index++) keys.push(String(index));
  return keys;
}

/** The keys 0..n-1 with one thing wrong: the ways in which a check for "packed" goes astray. */
export function drawNearlyPackedKeys(dice: Dice, count: number): string[] {
  const keys = indexKeys(Math.max(count, 1));
  const last = keys.length - 1;
  const at = dice.pick([0, last, dice.int(0, last)]);
  const other = dice.pick([Math.min(at + 1, last), dice.int(0, last)]);
  const spoiled = dice.pick([
    (): string[] => indexKeys(last + 2).toSpliced(at, 1),
    (): string[] => keys.with(at, String(other)).with(other, String(at)),
    (): string[] => keys.with(at, String(other)).with(other, String(at)),
    (): string[] => keys.toReversed(),
    (): string[] => keys.toSorted(),
    (): string[] => keys.map((key) => String(Number(key) - 1)),
    (): string[] =>
      keys.with(at, dice.pick(['0%', '+%', '%.0', ' %', '% ', '%\n', '%e0', '-%', '%a']).replace('%', String(at))),
    (): string[] => keys.with(at, String(2n ** dice.pick([8n, 16n, 32n, 64n]) + BigInt(at))),
    (): string[] => keys.with(at, dice.pick(['', 'a', 'length', ...LARGE_INTEGERS])),
    (): string[] => keys.toSpliced(dice.pick([at, last + 1]), 0, dice.pick(['a', 'length', '-1', ''])),
  ])();
  const isSpoiled = spoiled.some((key, index) => key !== String(index));
  return isSpoiled ? [...new Set(spoiled)] : keys.map((key) => String(Number(key) + 1));
}
