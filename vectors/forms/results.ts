import { bytesOfString, stringFromBytes } from '../../reference/byte-string.js';
import { fitsSubtype, VECTOR_SUBTYPE } from '../binary.js';
import { sortedFlags } from '../difference.js';
import { decimalHex, decimalText } from '../notation/decimal.js';
import { stdClass, string, type Entry, type Value } from '../value.js';
import { REFUSED, type FormResult } from './form-row.js';

// What each class makes of its arguments, and what it gives as a string.

const DECIMAL = /^([-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity)|nan)$/i;

export function int64Of(value: bigint): FormResult {
  return value === BigInt.asIntN(64, value) ? { kind: 'int64', value } : REFUSED;
}

/** For a constructor that takes its numbers as strings too. Whether it takes `' 1'` or `'+1'` is up to C's `strtoll()`. */
export function fromDigits(texts: readonly string[], build: (...numbers: bigint[]) => FormResult): FormResult {
  if (texts.every((text) => /^(0|-?[1-9]\d*)$/.test(text))) return build(...texts.map(BigInt));
  return texts.some((text) => /[a-z.]/i.test(text) && !text.includes('\0')) ? REFUSED : undefined;
}

export function timestampOf(increment: bigint, seconds: bigint): FormResult {
  const fits = [increment, seconds].every((part) => part === BigInt.asUintN(32, part));
  return fits ? { kind: 'timestamp', value: (seconds << 32n) | increment } : REFUSED;
}

export function dateOf(value: bigint): Value {
  return { kind: 'date', value };
}

export function objectIdOf(text: string): FormResult {
  return /^[\da-f]{24}$/i.test(text) ? { kind: 'objectId', hex: text.toLowerCase() } : REFUSED;
}

export function decimalOf(text: string): FormResult {
  if (/^[-+]nan$|\0/i.test(text)) return undefined;
  try {
    return DECIMAL.test(text) ? { kind: 'decimal128', hex: decimalHex(text) } : REFUSED;
  } catch {
    // It would have to be rounded.
    return REFUSED;
  }
}

export function binaryOf(data: string, subtype = 0n): FormResult {
  if (subtype === BigInt(VECTOR_SUBTYPE)) return undefined;
  const hex = bytesOfString(data).toString('hex');
  const fits = subtype === BigInt.asUintN(8, subtype) && fitsSubtype(Number(subtype), hex);
  return fits ? { kind: 'binary', subtype: Number(subtype), hex } : REFUSED;
}

export function regexOf(pattern: string, flags = ''): FormResult {
  return (pattern + flags).includes('\0') ? REFUSED : { kind: 'regex', pattern, flags: sortedFlags(flags) };
}

export function codeOf(code: string, scope?: readonly Entry[]): FormResult {
  return code.includes('\0') ? REFUSED : { kind: 'code', code, ...(scope && { scope: stdClass(scope) }) };
}

/** The result of `(string)`. A refusal stays one. */
export function asString(value: FormResult): FormResult {
  if (typeof value !== 'object') return value;
  switch (value.kind) {
    case 'binary':
      return string(stringFromBytes(Buffer.from(value.hex, 'hex')));
    case 'code':
      return string(value.code);
    case 'decimal128':
      return string(decimalText(value.hex));
    case 'date':
    case 'int64':
    case 'symbol':
      return string(String(value.value));
    case 'objectId':
      return string(value.hex);
    case 'regex':
      return value.flags === sortedFlags(value.flags) ? string(`/${value.pattern}/${value.flags}`) : undefined;
    case 'timestamp':
      return string(`[${value.value & 0xffffffffn}:${value.value >> 32n}]`);
    case 'undefined':
      return string('');
    default:
      return undefined;
  }
}
