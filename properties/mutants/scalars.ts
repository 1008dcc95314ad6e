import { decimalHex, decimalText } from '../../vectors/notation/decimal.js';
import { fitsInt32, float, int, isContainer, NULL, string, type Value } from '../../vectors/value.js';
import { mutant, onDecoded, onValue, onWritten, type Mutant } from './mutant.js';
import { isInList, isList, withEntries } from './shapes.js';

const int64 = (value: bigint): Value => ({ kind: 'int64', value });
const throughDouble = (value: bigint): bigint => BigInt.asIntN(64, BigInt(Number(value)));

export const SCALAR_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/int/int32',
    'writes every int as an int64',
    onValue((value) => value.kind === 'int' && int64(value.value)),
  ),
  mutant(
    'encode/int/int32',
    'tests for int32 with abs(), and so widens the smallest',
    onValue((value) => value.kind === 'int' && value.value === -(2n ** 31n) && int64(value.value)),
  ),
  mutant(
    'encode/int/int64',
    'lets 2^31 through as an int32',
    onValue((value) => value.kind === 'int' && value.value === 2n ** 31n && int(-value.value)),
  ),
  mutant(
    'encode/int/int64',
    'writes an int beyond 32 bits as a double',
    onValue((value) => value.kind === 'int' && !fitsInt32(value.value) && float(Number(value.value))),
  ),
  mutant(
    'encode/int/integer',
    'writes every int as a double',
    onValue((value) => value.kind === 'int' && float(Number(value.value))),
  ),
  mutant(
    'encode/type/int64',
    'narrows a small Int64',
    onValue((value, { path }) => value.kind === 'int64' && path.length > 0 && int(value.value)),
  ),
  mutant(
    'encode/float/whole',
    'writes 1.0 as an int',
    onValue((value) => value.kind === 'float' && Number.isSafeInteger(value.value) && int(value.value)),
  ),
  mutant(
    'encode/float/special',
    'loses the sign of zero',
    onValue((value) => value.kind === 'float' && value.value === 0 && float(0)),
  ),
  mutant(
    'encode/float/double',
    'prints floats with 15 digits on the way',
    onValue(
      (value) =>
        value.kind === 'float' &&
        Math.abs(value.value) < 1e15 &&
        value.value !== 0 &&
        float(Number(value.value.toPrecision(15))),
    ),
  ),
  mutant(
    'encode/string/null-byte',
    'treats strings as C strings',
    onValue(
      (value) => value.kind === 'string' && value.value.isWellFormed() && string(value.value.replace(/\0.*/s, '')),
    ),
  ),
  mutant(
    'encode/string/unicode',
    'normalizes strings',
    onValue((value) => value.kind === 'string' && string(value.value.normalize())),
  ),
  mutant(
    'encode/string/invalid-utf8',
    'replaces invalid UTF-8',
    onValue(
      (value) => value.kind === 'string' && !value.value.includes('\udcc0') && string(value.value.toWellFormed()),
    ),
  ),
  mutant(
    'encode/scalar/null',
    'leaves out null fields, like omitempty',
    onWritten(
      (value) =>
        value.kind === 'object' &&
        withEntries(value, (entries) => entries.filter(([, field]) => field.kind !== 'null')),
    ),
  ),
  mutant(
    'encode/type/old-binary',
    'writes subtype 2 as subtype 0',
    onValue((value) => value.kind === 'binary' && value.subtype === 2 && { ...value, subtype: 0 }),
  ),
  mutant(
    'encode/type/timestamp',
    'swaps the halves of a Timestamp',
    onValue(
      (value) =>
        value.kind === 'timestamp' && {
          kind: 'timestamp',
          value: BigInt.asUintN(64, value.value << 32n) | (value.value >> 32n),
        },
    ),
  ),
  mutant(
    'encode/type/regex',
    'knows only the flags of JavaScript',
    onValue((value) => value.kind === 'regex' && { ...value, flags: value.flags.replace(/[lx]/g, '') }),
  ),
  mutant(
    'encode/type/code-with-scope',
    'drops an empty scope',
    onValue(
      (value) => value.kind === 'code' && value.scope?.entries.length === 0 && { kind: 'code', code: value.code },
    ),
  ),
  mutant(
    'encode/type/min-max-key',
    'writes BSON types inside a list as null',
    onValue(
      (value, place) =>
        isInList(place) &&
        ['minKey', 'maxKey', 'objectId', 'binary', 'date', 'regex', 'timestamp', 'decimal128'].includes(value.kind) &&
        NULL,
    ),
  ),
  mutant(
    'decode/int/int32',
    'reads an int32 as unsigned',
    onDecoded((value) => value.kind === 'int' && fitsInt32(value.value) && int(BigInt.asUintN(32, value.value))),
  ),
  mutant(
    'decode/int/int64',
    'reads an int64 through a double',
    onDecoded(
      (value) =>
        (value.kind === 'int' || value.kind === 'int64') && { kind: value.kind, value: throughDouble(value.value) },
    ),
  ),
  mutant(
    'decode/float/whole',
    'reads a whole double as an int',
    onDecoded(
      (value) =>
        value.kind === 'float' && Number.isSafeInteger(value.value) && !Object.is(value.value, -0) && int(value.value),
    ),
  ),
  mutant(
    'decode/float/special',
    'reads NaN and the infinities as null, as JSON would',
    onDecoded((value) => value.kind === 'float' && !Number.isFinite(value.value) && NULL),
  ),
  mutant(
    'decode/string/unicode',
    'strips a byte-order mark, as TextDecoder does',
    onDecoded((value) => value.kind === 'string' && string(value.value.replace(/^\ufeff/, ''))),
  ),
  mutant(
    'decode/string/long',
    "reads a string's length as 16 bits",
    onDecoded((value) => value.kind === 'string' && string(value.value.slice(0, 0xffff))),
  ),
  mutant(
    'decode/type/date',
    'holds dates in nanoseconds, as time.Duration does',
    onDecoded(
      (value) =>
        value.kind === 'date' && { kind: 'date', value: BigInt.asIntN(64, value.value * 1_000_000n) / 1_000_000n },
    ),
  ),
  mutant(
    'decode/type/date',
    'rounds the seconds of a date before 1970 the wrong way',
    onDecoded(
      (value) =>
        value.kind === 'date' &&
        value.value < 0n &&
        value.value > -(2n ** 62n) &&
        value.value % 1000n !== 0n && { kind: 'date', value: value.value + 1000n },
    ),
  ),
  mutant(
    'decode/type/decimal128',
    'drops the trailing zeros of a decimal',
    onDecoded(
      (value) =>
        value.kind === 'decimal128' && {
          kind: 'decimal128',
          hex: decimalHex(decimalText(value.hex).replace(/(\.\d*[1-9])0+$/, '$1')),
        },
    ),
  ),
  mutant(
    'decode/type/binary',
    'reads the subtype as a signed byte and clamps it',
    onDecoded(
      (value, { path }) =>
        value.kind === 'binary' && value.subtype > 0x80 && path.at(-1) !== '__pclass' && { ...value, subtype: 0 },
    ),
  ),
  mutant(
    'decode/type/deprecated',
    'reads a symbol as a string',
    onDecoded((value) => value.kind === 'symbol' && string(value.value)),
  ),
  mutant(
    'decode/default/array',
    'drops the last element of a list when it is null',
    onDecoded(
      (value) =>
        isContainer(value) &&
        isList(value) &&
        value.entries.at(-1)?.[1].kind === 'null' &&
        withEntries(value, (entries) => entries.slice(0, -1)),
    ),
  ),
];
