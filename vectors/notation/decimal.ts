import { Decimal128 } from 'bson';

// bson converts slowly, and a run meets the same few decimals again and again.
const REMEMBERED = 2000;

function remembering(convert: (input: string) => string): (input: string) => string {
  const results = new Map<string, string>();
  return (input) => {
    if (results.size > REMEMBERED) results.clear();
    const result = results.get(input) ?? convert(input);
    results.set(input, result);
    return result;
  };
}

export const decimalText = remembering((hex) => new Decimal128(Buffer.from(hex, 'hex')).toString());

export const decimalHex = remembering((text) => Buffer.from(Decimal128.fromString(text).bytes).toString('hex'));
