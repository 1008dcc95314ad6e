import { Decimal128 } from 'bson';
import { remembering } from '../remembering.js';

export const decimalText = remembering((hex) => new Decimal128(Buffer.from(hex, 'hex')).toString());

export const decimalHex = remembering((text) => Buffer.from(Decimal128.fromString(text).bytes).toString('hex'));

/** Whether its text stands for these very bytes, which is not so for a negative NaN. */
export function hasOwnText(hex: string): boolean {
  return decimalHex(decimalText(hex)) === hex;
}
