import { bytesOfString, stringFromBytes } from '../reference/byte-string.js';
import { remembering } from './remembering.js';
import { PCLASS, PCLASS_SUBTYPE, type Entry, type Value } from './value.js';

const hexOfText = remembering((text) => bytesOfString(text).toString('hex'));
const textOfHex = remembering((hex) => stringFromBytes(Buffer.from(hex, 'hex')));

export function pclassValue(className: string, subtype = PCLASS_SUBTYPE): Value {
  return { kind: 'binary', subtype, hex: hexOfText(className) };
}

export function pclassEntry(className: string): Entry {
  return [PCLASS, pclassValue(className)];
}

/** The name in a `__pclass` that counts: a Binary of subtype 0x80. */
export function pclassName(entry: Entry): string | undefined {
  const value = entry[1];
  if (entry[0] !== PCLASS || value.kind !== 'binary' || value.subtype !== PCLASS_SUBTYPE) return undefined;
  return textOfHex(value.hex);
}
