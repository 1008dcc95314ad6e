import { bytesOfString, stringFromBytes } from '../reference/byte-string.js';
import { PCLASS, PCLASS_SUBTYPE, type Entry, type Value } from './value.js';

export function pclassValue(className: string, subtype = PCLASS_SUBTYPE): Value {
  return { kind: 'binary', subtype, hex: bytesOfString(className).toString('hex') };
}

export function pclassEntry(className: string): Entry {
  return [PCLASS, pclassValue(className)];
}

/** The name in a `__pclass` that counts: a Binary of subtype 0x80. */
export function pclassName([key, value]: Entry): string | undefined {
  if (key !== PCLASS || value.kind !== 'binary' || value.subtype !== PCLASS_SUBTYPE) return undefined;
  return stringFromBytes(Buffer.from(value.hex, 'hex'));
}
