import { decimalHex, decimalText } from '../../../vectors/notation/decimal.js';
import { float, isContainer, mapValues, PCLASS, string, textOf, withText, type Value } from '../../../vectors/value.js';

const DAY_HOUR_MINUTE_SECOND = [86_400_000n, 3_600_000n, 60_000n, 1000n];

/** The next case of an enum is often one away, and hardly ever this far. */
const FAR = 9700;

/**
 * Values of the same type that a class has to tell from this one if it keeps all of it. The first differs only in the
 * last digit or letter that counts, so it shows a value that is cut or rounded.
 */
export function neighboursOf(value: Value): Value[] {
  if (isContainer(value)) return [mapValues(value, (each, key) => (key !== PCLASS && neighboursOf(each)[0]) || each)];
  switch (value.kind) {
    case 'bool':
      return [{ ...value, value: !value.value }];
    case 'int':
    case 'int64': {
      const far = value.value + BigInt(value.value > FAR ? -FAR : FAR);
      return [BigInt(lowered(String(value.value))), far].map((each) => ({ ...value, value: each }));
    }
    case 'float': {
      const [digits = '', exponent] = Number(value.value.toPrecision(14)).toExponential().split('e');
      const near = exponent ? Number(`${lowered(digits)}e${exponent}`) : 1;
      return [float(near === value.value ? 0 : near)];
    }
    case 'date':
      return [{ ...value, value: value.value - (DAY_HOUR_MINUTE_SECOND.find((unit) => !(value.value % unit)) ?? 1n) }];
    case 'timestamp':
      return [{ ...value, value: value.value ^ (1n << 32n) }];
    case 'decimal128': {
      const [digits = '', exponent = '0'] = decimalText(value.hex).split('E');
      return [{ ...value, hex: decimalHex(/[1-9]/.test(digits) ? `${lowered(digits)}E${exponent}` : '1') }];
    }
    case 'objectId':
    case 'binary':
      return [{ ...value, hex: (value.hex.startsWith('01') ? '02' : '01') + value.hex.slice(2) }];
    case 'minKey':
    case 'maxKey':
      return [string('')];
    default: {
      const text = textOf(value);
      return text === undefined ? [] : otherTexts(text).map((each) => withText(value, each));
    }
  }
}

/** One that differs where it counts most, for the types of which a class may keep only that end. */
export function distantOf(value: Value): Value | undefined {
  if (value.kind === 'date') return { ...value, value: BigInt.asIntN(64, value.value + BigInt(FAR * 86_400_000)) };
  if (value.kind === 'float') return float(value.value + FAR);
  return value.kind === 'string'
    ? string(value.value.replace(/^./su, (first) => (/\d/.test(first) ? lowered(first) : otherLetter(first))))
    : undefined;
}

/** With its last digit that is not 0 lowered by one. */
function lowered(digits: string): string {
  return /[1-9]/.test(digits) ? digits.replace(/[1-9](?=[0.]*$)/, (digit) => String(Number(digit) - 1)) : '1';
}

function otherLetter(letter: string): string {
  return /q/i.test(letter) ? 'z' : 'q';
}

function otherTexts(text: string): string[] {
  if (!/\d$/.test(text)) return [text.replace(/.?$/su, otherLetter)];
  const near = /[1-9][0.]*$/.test(text) ? lowered(text) : `${text.slice(0, -1)}1`;
  return [near, text.replace(/\d/, `${FAR}$&`), ...(/^0\d+$/.test(text) ? [text.slice(1)] : [])];
}
