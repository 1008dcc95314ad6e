import { integerKey } from '../../reference/php-array.js';
import { isContainer, isPacked, list, stdClass, valuesOf, withoutKey, type Entry } from '../../vectors/value.js';
import { mutant, onValue, onWritten, type Layer, type Mutant, type PlaceOfValue } from './mutant.js';
import { inJavaScriptOrder, isInList, isList, withEntries } from './shapes.js';

/** An encoder whose test for "packed" also lets these keys through. */
function alsoPacked(accepts: (keys: readonly string[], place: PlaceOfValue) => boolean): Layer {
  return onValue((value, place) => {
    const isNested = value.kind === 'array' && place.path.length > 0 && !isPacked(value.entries);
    return (
      isNested &&
      accepts(
        value.entries.map(([key]) => key),
        place,
      ) &&
      list(valuesOf(value))
    );
  });
}

const isInteger = (key: string): boolean => integerKey(key) !== undefined;
const byKey = ([a]: Entry, [b]: Entry): number => (a < b ? -1 : Number(a > b));

export const ARRAY_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/array/packed',
    'writes every nested array as a document',
    onValue((value, { path }) => value.kind === 'array' && path.length > 0 && stdClass(value.entries)),
  ),
  mutant(
    'encode/array/empty',
    'writes an empty array as a document',
    onValue(
      (value, { path }) => value.kind === 'array' && path.length > 0 && value.entries.length === 0 && stdClass([]),
    ),
  ),
  mutant(
    'encode/array/associative',
    'writes every nested array as a list',
    alsoPacked(() => true),
  ),
  mutant(
    'encode/array/reordered',
    'tests for packed on the sorted keys',
    alsoPacked((keys) => keys.every((key) => isInteger(key) && Number(key) >= 0 && Number(key) < keys.length)),
  ),
  mutant(
    'encode/array/gaps',
    'takes ascending keys from 0 for packed',
    alsoPacked(
      (keys) =>
        keys[0] === '0' &&
        keys.every((key, index) => isInteger(key) && (index === 0 || Number(key) > Number(keys[index - 1]))),
    ),
  ),
  mutant(
    'encode/array/offset',
    'takes consecutive keys for packed, wherever they start',
    alsoPacked((keys) => keys.every((key, index) => key === String(Number(keys[0]) + index) && isInteger(key))),
  ),
  mutant(
    'encode/array/associative',
    'looks only at the first and the last key',
    alsoPacked((keys) => keys[0] === '0' && keys.at(-1) === String(keys.length - 1)),
  ),
  mutant(
    'encode/key/numeric-string',
    'compares keys with indexes through Number()',
    alsoPacked((keys) => keys.every((key, index) => key !== '' && Number(key) === index)),
  ),
  mutant(
    'encode/key/numeric-string',
    'reads keys with Atoi, which takes "+1" and "01"',
    alsoPacked((keys) => keys.every((key, index) => /^[-+]?\d+$/.test(key) && Number(key) === index)),
  ),
  mutant(
    'encode/key/numeric-string',
    'casts keys to 32 bits before comparing them',
    alsoPacked((keys) =>
      keys.every((key, index) => isInteger(key) && BigInt.asIntN(32, BigInt(key)) === BigInt(index)),
    ),
  ),
  mutant(
    'encode/array/long',
    'checks only the first 16 keys',
    alsoPacked((keys) => keys.length > 16 && keys.slice(0, 16).every((key, index) => key === String(index))),
  ),
  mutant(
    'encode/array/long',
    'sorts the indexes of a list as text',
    onWritten(
      (value) =>
        value.kind === 'array' && isList(value) && list(value.entries.toSorted(byKey).map(([, element]) => element)),
    ),
  ),
  mutant(
    'encode/array/long',
    'keeps a table of 1000 index keys and wraps round',
    onWritten(
      (value) =>
        value.kind === 'array' &&
        withEntries(value, (entries) =>
          entries.map(([key, element], index) => [index < 1000 ? key : String(index % 1000), element]),
        ),
    ),
  ),
  mutant(
    'encode/array/offset',
    'renumbers integer keys inside a list',
    alsoPacked((keys, place) => isInList(place) && keys.every(isInteger)),
  ),
  mutant('encode/root/packed', 'refuses a list at the root', (request, next) =>
    next(
      request.op === 'encode' &&
        request.value.kind === 'array' &&
        request.value.entries.length > 0 &&
        isList(request.value)
        ? { op: 'encode', value: { kind: 'minKey' } }
        : request,
    ),
  ),
  mutant(
    'encode/key/order',
    'sorts keys, as a Go map or a BTreeMap would have it',
    onValue(
      (value) =>
        value.kind === 'array' &&
        value.entries.every(([key]) => !isInteger(key)) &&
        withEntries(value, (entries) => entries.toSorted(byKey)),
    ),
  ),
  mutant(
    'encode/key/integer-order',
    'holds stdClass in a JavaScript object',
    onValue(
      (value) => value.kind === 'object' && value.className === 'stdClass' && withEntries(value, inJavaScriptOrder),
    ),
  ),
  mutant(
    'encode/key/reserved',
    'moves _id first',
    onWritten(
      (value, { path }) =>
        isContainer(value) &&
        path.length === 0 &&
        withEntries(value, (entries) => entries.toSorted(([a], [b]) => Number(b === '_id') - Number(a === '_id'))),
    ),
  ),
  mutant(
    'encode/key/reserved',
    'loses __proto__',
    onWritten((value) => isContainer(value) && withoutKey(value, '__proto__')),
  ),
  mutant(
    'encode/key/empty',
    'skips the empty key',
    onWritten((value) => isContainer(value) && withoutKey(value, '')),
  ),
  mutant(
    'encode/key/null-byte',
    'cuts a key at a null byte',
    onValue(
      (value) =>
        isContainer(value) &&
        withEntries(value, (entries) => entries.map(([key, child]) => [key.replace(/\0.*/s, ''), child])),
    ),
  ),
];
