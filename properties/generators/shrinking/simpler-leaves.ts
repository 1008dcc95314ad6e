import { instantOf } from '../../../vectors/forms/instants.js';
import { bool, float, NULL, string, textOf, type Value } from '../../../vectors/value.js';

const EMPTY_BSON = '0500000000';

/** The choices that come before `current`, or all of them when it is not among them. */
export function before<T>(choices: readonly T[], current: T): readonly T[] {
  const index = choices.findIndex((choice) => Object.is(choice, current));
  return index < 0 ? choices : choices.slice(0, index);
}

export function* shorterTexts(text: string): Generator<string> {
  const characters = Array.from(text);
  const { length } = characters;
  if (length < 2) return;
  if (length > 12 && /[^a]/.test(text)) yield 'a'.repeat(length);
  yield characters.slice(0, length >> 1).join('');
  yield characters.slice(length >> 1).join('');
  for (let cut = length >> 2; cut >= 1; cut >>= 1) {
    yield characters.slice(0, -cut).join('');
    yield characters.slice(cut).join('');
  }
  if (length > 2 && length <= 12)
    for (let index = 0; index < length; index++) yield characters.toSpliced(index, 1).join('');
}

/** A date with a character less is no date, so its parts are made plain one by one. */
function simplerDates(text: string): string[] {
  if (instantOf(text) === undefined) return [];
  const plainer = [
    text.replace(/[-+]\d\d:\d\d$/, 'Z'),
    text.replace(/\.\d+/, ''),
    text.replace(/ [\d:]+/, ' 00:00:00'),
    text.replace(/-\d\d-\d\d /, '-01-01 '),
    text.replace(/^\d+/, '1970'),
  ];
  return plainer.filter((each) => each !== text);
}

function* simplerTexts(text: string): Generator<string> {
  yield* simplerDates(text);
  yield* before(['a', ''], text);
  yield* shorterTexts(text);
}

function* simplerIntegers(value: bigint): Generator<bigint> {
  const size = value < 0n ? -value : value;
  yield* [0n, 1n, -1n, 2n ** 31n, 2n ** 53n + 1n].filter((simple) => (simple < 0n ? -simple : simple) < size);
  if (size > 3n) yield value / 2n;
}

/** Values that may stand in for any other, then simpler ones of its own type. */
export function* simplerLeaves(value: Value): Generator<Value> {
  if (value.kind === 'null') return;
  yield NULL;
  if (value.kind === 'bool') return;
  yield bool(true);
  switch (value.kind) {
    case 'int':
    case 'int64':
    case 'date':
    case 'timestamp':
      for (const simpler of simplerIntegers(value.value)) {
        if (value.kind !== 'timestamp' || simpler >= 0n) yield { kind: value.kind, value: simpler };
      }
      break;
    case 'float':
      yield* before([1.5, 0.1, 1], value.value).map(float);
      break;
    case 'string':
      for (const text of simplerTexts(value.value)) yield string(text);
      break;
    case 'symbol':
      for (const text of simplerTexts(value.value)) yield { kind: 'symbol', value: text };
      break;
    case 'binary':
      yield* before([0], value.subtype).map((subtype) => ({ ...value, subtype }));
      if (value.hex !== '') yield { ...value, hex: '' };
      for (let cut = value.hex.length >> 2; cut >= 1; cut >>= 1) yield { ...value, hex: value.hex.slice(2 * cut) };
      break;
    case 'regex':
      for (const pattern of simplerTexts(value.pattern)) yield { ...value, pattern };
      if (value.flags !== '') yield { ...value, flags: '' };
      for (const flags of shorterTexts(value.flags)) yield { ...value, flags };
      break;
    case 'code':
      if (value.scope) yield { kind: 'code', code: value.code };
      for (const code of simplerTexts(value.code)) yield { ...value, code };
      break;
    case 'document':
    case 'packedArray':
      if (value.hex !== EMPTY_BSON) yield { ...value, hex: EMPTY_BSON };
      break;
    case 'ancestor':
      if (value.levels > 0) yield { ...value, levels: value.levels - 1 };
      break;
    default:
  }
  const text = value.kind === 'string' ? undefined : textOf(value);
  if (text) yield string(text);
  // A fault in all BSON types then shrinks to one and the same case.
  if (['objectId', 'binary', 'date', 'decimal128', 'regex', 'timestamp', 'code', 'maxKey'].includes(value.kind))
    yield { kind: 'minKey' };
}
