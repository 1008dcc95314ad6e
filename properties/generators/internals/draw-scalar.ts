import { decimalHex } from '../../../vectors/notation/decimal.js';
import { bool, float, int, NULL, string, type Value } from '../../../vectors/value.js';
import type { Dice, Weighted } from './dice.js';
import { drawCString, drawString } from './draw-text.js';

const FLOATS = [
  ...[0, -0, 1, -1, 42, 0.1, 0.1 + 0.2, 1.5, 3.14, NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 31), 2 ** 53, 2 ** 63],
  ...[1e21, 1e-7, 16777217, 3.4e39, Number.MAX_VALUE, Number.MIN_VALUE, 2.2250738585072014e-308],
];

/** The limits of time_t, of nanoseconds in 64 bits, of four-digit years and of JavaScript's Date. */
const DATES = [
  0n,
  1n,
  -1n,
  -999n,
  -1001n,
  1577934245678n,
  2147483648000n,
  9223372036855n,
  -9223372036855n,
  253402300800000n,
  -62135596800001n,
  8640000000000001n,
  -8640000000000001n,
];

const DECIMALS = [
  ...['0', '-0', '0.00', '1', '1.0', '1.10', '-1.5', '1E+3', '1000', '0.1', '0E-6176', 'NaN', 'Infinity', '-Infinity'],
  ...['1E-6176', '9.999999999999999999999999999999999E+6144', '1234567890123456789012345678901234', '9007199254740993'],
];

const SUBTYPES = [0, 0, 0, 1, 2, 2, 3, 4, 5, 6, 7, 8, 0x7f, 0x80, 0x81, 0xff];
const UINT32S = [0n, 1n, 2n, 0x7fffffffn, 0x80000000n, 0xffffffffn];

export function drawInteger(dice: Dice): bigint {
  if (dice.chance(0.45)) return BigInt(dice.int(-2, 100));
  if (dice.chance(0.4)) return dice.bigint(64);
  const edge = dice.pick([1n, -1n]) * 2n ** dice.pick([7n, 8n, 15n, 16n, 30n, 31n, 31n, 31n, 32n, 53n, 62n, 63n]);
  return BigInt.asIntN(64, edge + BigInt(dice.int(-1, 1)));
}

function drawFloat(dice: Dice): Value {
  if (dice.chance(0.65)) return float(dice.pick(FLOATS));
  const number = dice.chance(0.5) ? dice.int(-1000, 1000) / 10 : Buffer.from(dice.hex(8), 'hex').readDoubleLE();
  return float(Number.isNaN(number) ? NaN : number);
}

function drawBinary(dice: Dice): Value {
  const subtype = dice.pick(SUBTYPES);
  const length = subtype === 3 || subtype === 4 ? 16 : dice.pick([0, 1, 2, 3, 4, 12, 16, dice.int(0, 300)]);
  return { kind: 'binary', subtype, hex: length > 16 ? dice.hex(1).repeat(length) : dice.hex(length) };
}

function drawDecimal(dice: Dice): Value {
  const text = dice.chance(0.9) ? dice.pick(DECIMALS) : `${dice.bigint(64)}E${dice.int(-40, 40)}`;
  return { kind: 'decimal128', hex: decimalHex(text) };
}

function drawRegex(dice: Dice): Value {
  const flags = ['i', 'l', 'm', 's', 'u', 'x'].filter(() => dice.chance(0.3));
  const pattern = dice.chance(0.5)
    ? dice.pick(['', 'a', '^a.*$', 'a/b', '\\d+', '(?i)a', '(', 'a++'])
    : drawCString(dice);
  return { kind: 'regex', pattern, flags: (dice.chance(0.25) ? flags.reverse() : flags).join('') };
}

function drawObjectId(dice: Dice): string {
  return dice.chance(0.8) ? dice.hex(12) : dice.pick(['00', 'ff', '31', '61']).repeat(12);
}

const SCALARS: Weighted<(dice: Dice) => Value> = [
  [8, (): Value => NULL],
  [8, (dice): Value => bool(dice.chance(0.5))],
  [22, (dice): Value => int(drawInteger(dice))],
  [11, drawFloat],
  [20, (dice): Value => string(drawString(dice))],
  [3, (dice): Value => ({ kind: 'int64', value: drawInteger(dice) })],
  [2, (dice): Value => ({ kind: 'objectId', hex: drawObjectId(dice) })],
  [3, drawBinary],
  [3, (dice): Value => ({ kind: 'date', value: dice.chance(0.6) ? dice.pick(DATES) : drawInteger(dice) })],
  [1.5, drawDecimal],
  [2, drawRegex],
  [2, (dice): Value => ({ kind: 'timestamp', value: (dice.pick(UINT32S) << 32n) | dice.pick(UINT32S) })],
  [1, (dice): Value => ({ kind: 'code', code: drawCString(dice) })],
  [1.5, (dice): Value => ({ kind: dice.pick(['minKey', 'maxKey', 'undefined'] as const) })],
  [0.5, (dice): Value => ({ kind: 'symbol', value: drawCString(dice) })],
  [0.5, (dice): Value => ({ kind: 'dbPointer', ref: `c${drawCString(dice)}`, hex: drawObjectId(dice) })],
];

/** A scalar or a BSON type that holds no other value. */
export function drawScalar(dice: Dice): Value {
  return dice.weighted(SCALARS)(dice);
}
