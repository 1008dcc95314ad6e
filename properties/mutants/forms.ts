import { thrown } from '../../vectors/exchange.js';
import type { FormName } from '../../vectors/forms/forms.js';
import { bool, int, string, textOf, type Value } from '../../vectors/value.js';
import { mutant, onDecoded, onValue, onWritten, type Layer, type Mutant } from './mutant.js';

const inForm =
  (form: FormName, layer: Layer): Layer =>
  (request, next) =>
    request.form === form ? layer(request, next) : next(request);

const writing = (field: Value): Layer => onWritten((_, { path }) => path.length === 1 && field);
const throughFloat = (value: bigint): bigint => BigInt.asIntN(64, BigInt(Number(value)));

/** Mistakes in one way to build, copy, compare or read a BSON value. */
export const FORM_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/form/argument',
    'builds an Int64 from an int by way of a float',
    inForm(
      'int64FromInt',
      onValue((value) => value.kind === 'int' && int(throughFloat(value.value))),
    ),
  ),
  mutant(
    'encode/form/argument',
    'refuses strings as the parts of a Timestamp',
    inForm('timestampFromStrings', () => Promise.resolve(thrown('TypeError'))),
  ),
  mutant(
    'encode/form/invalid',
    'lets a newline follow the digits of an ObjectId',
    inForm(
      'objectId',
      onValue((value) => value.kind === 'string' && string(value.value.trimEnd())),
    ),
  ),
  mutant(
    'encode/form/date',
    'takes the wall clock of a DateTime for UTC',
    inForm(
      'dateFromDateTime',
      onValue((value) => value.kind === 'string' && string(value.value.replace(/[-+]\d\d:\d\d$/, 'Z'))),
    ),
  ),
  mutant('encode/form/fresh', 'does not count up in new ObjectIds', inForm('freshIdCounter', writing(int(0)))),
  mutant(
    'encode/form/scope',
    'keeps the object that it was given as a scope',
    inForm(
      'scopeChanged',
      onWritten(
        (value) =>
          value.kind === 'code' && { ...value, scope: value.scope && { ...value.scope, entries: [['a', int(2)]] } },
      ),
    ),
  ),
  mutant(
    'encode/form/text',
    'gives the text of a Decimal128 back as it came',
    inForm('decimalText', (request, next) => next({ ...request, form: undefined })),
  ),
  mutant(
    'encode/form/copy',
    'loses the scope of a Javascript in serialize()',
    inForm(
      'unserialized',
      onValue((value) => value.kind === 'code' && { kind: 'code', code: value.code }),
    ),
  ),
  mutant(
    'encode/form/comparison',
    'compares the digits of ObjectIds as numbers',
    inForm(
      'equalObjectIds',
      onValue((value) => value.kind === 'objectId' && { ...value, hex: value.hex.replace(/^0e\d+$/, '0'.repeat(24)) }),
    ),
  ),
  mutant(
    'encode/form/operator',
    'adds to an Int64 by way of a float',
    inForm(
      'int64Plus',
      onWritten((value) => value.kind === 'int64' && { ...value, value: throughFloat(value.value) }),
    ),
  ),
  mutant(
    'encode/form/vector',
    'inverts the ints that it is given as the bits of a vector',
    inForm(
      'vectorOfBits',
      onValue((value) => value.kind === 'int' && bool(value.value !== 1n)),
    ),
  ),
  mutant(
    'decode/form/getter',
    "reads an ObjectId's time as a signed number",
    inForm(
      'idTimestamp',
      onDecoded((value) => value.kind === 'int' && int(BigInt.asIntN(32, value.value))),
    ),
  ),
  mutant(
    'decode/form/date',
    'drops the milliseconds in toDateTime()',
    inForm(
      'toDateTime',
      onDecoded((value) => string((textOf(value) ?? '').replace(/\.\d+/, '.000000'))),
    ),
  ),
  mutant(
    'decode/form/vector',
    'reads the ints of a vector without their sign',
    inForm(
      'vectorElements',
      onDecoded((value) => value.kind === 'int' && int(BigInt.asUintN(8, value.value))),
    ),
  ),
];
