import { bytesOfString, stringFromBytes } from '../../reference/byte-string.js';
import { integerKey } from '../../reference/php-array.js';
import { floatText } from '../../vectors/notation/write-notation.js';
import { printable, unmistakable } from './printable.js';

const LONG_RUN = /(.)\1{39,}/su;
const MIN_INT = -(2n ** 63n);

/** A PHP expression for exactly these bytes. It never interpolates, whatever they are. */
export function phpString(text: string): string {
  const run = findLongRun(text);
  if (!run) return quoted(text);
  const [start, unit, count] = run;
  const rest = text.slice(start + unit.length * count);
  return [start > 0 && quoted(text.slice(0, start)), `str_repeat(${quoted(unit)}, ${count})`, rest && quoted(rest)]
    .filter(Boolean)
    .join(' . ');
}

function findLongRun(text: string): [start: number, unit: string, count: number] | undefined {
  // The pattern sees only the start: on a run of millions it would overflow the stack.
  const match = LONG_RUN.exec(text.slice(0, 2000));
  const unit = match?.[1];
  if (!match || unit === undefined) return undefined;
  let count = 0;
  while (text.startsWith(unit, match.index + count * unit.length)) count++;
  return [match.index, unit, count];
}

function quoted(text: string): string {
  if (unmistakable(text) === text) return `'${text.replace(/\\(?=[\\']|$)|'/g, '\\$&')}'`;
  return `"${unmistakable(text.replace(/[\\"$]/g, '\\$&'))}"`;
}

export function phpBytes(hex: string): string {
  const text = stringFromBytes(Buffer.from(hex.slice(0, 4000), 'hex'));
  const isText = printable(text) === text && bytesOfString(text).length * 2 === hex.length;
  return isText ? phpString(text) : `hex2bin(${phpString(hex)})`;
}

export function phpInt(value: bigint): string {
  // Written out, the smallest int would be read as a float.
  return value === MIN_INT ? 'PHP_INT_MIN' : String(value);
}

export function phpFloat(value: number): string {
  if (Number.isNaN(value)) return 'NAN';
  if (!Number.isFinite(value)) return value < 0 ? '-INF' : 'INF';
  return floatText(value);
}

export function phpKey(key: string): string {
  const integer = integerKey(key);
  return integer === undefined ? phpString(key) : phpInt(integer);
}
