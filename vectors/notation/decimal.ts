import { Decimal128 } from 'bson';
import { remembering } from '../remembering.js';

export const decimalText = remembering((hex) => new Decimal128(Buffer.from(hex, 'hex')).toString());

export const decimalHex = remembering((text) => Buffer.from(Decimal128.fromString(text).bytes).toString('hex'));
