import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { CONSTRUCTOR_EXCEPTION, thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import { array, entryAt, hooked, isContainer, PCLASS, someValue, stdClass, withoutKey } from '../../vectors/value.js';
import type { Entry, Flaw, Value } from '../../vectors/value.js';
import {
  mutant,
  onDecoded,
  onDecodeRequest,
  onDocument,
  onError,
  type Layer,
  type Mutant,
  type PlaceOfValue,
} from './mutant.js';
import { dataOf, inJavaScriptOrder, isInList, isList, isPersistable, withEntries } from './shapes.js';

const isStdClass = (value: Value): boolean => value.kind === 'object' && value.className === 'stdClass';

/** A decoder that also lets `__pclass` pick a class where the defaults left a stdClass. */
function alsoInstantiates(
  nameIn: (entry: Entry) => string | false | undefined,
  wanted: 'Persistable' | 'Unserializable' = 'Persistable',
): Layer {
  const layer = onDecoded((value) => {
    const name = isContainer(value) && isStdClass(value) && value.entries.map(nameIn).find(Boolean);
    const info = name ? BUILT_IN_CLASSES.find(name) : undefined;
    return (
      isContainer(value) &&
      info?.kind === 'class' &&
      info.interfaces.has(wanted) &&
      hooked(info.name, array(value.entries))
    );
  });
  return (request, next) =>
    request.op === 'decode' && request.typeMap.entries.length === 0 ? layer(request, next) : next(request);
}

/** A decoder that overlooks `__pclass` in some places. */
function overlooks(isOverlooked: (entries: readonly Entry[], place: PlaceOfValue) => boolean): Layer {
  const layer = onDecoded((value, place) => {
    const data = dataOf(value);
    return data && isPersistable(value) && isOverlooked(data.entries, place) && stdClass(data.entries);
  });
  return (request, next) =>
    request.op === 'decode' && request.typeMap.entries.length === 0 ? layer(request, next) : next(request);
}

function accepts(flaw: Flaw): Layer {
  return onDecodeRequest(({ bson }) => {
    const tree = readBsonOrDamage(bson);
    return tree.kind === 'damaged' && tree.flaw === flaw ? { bson: writeBson(stdClass([])) } : {};
  });
}

const storedName = (entries: readonly Entry[]): string => entries.map(pclassName).findLast(Boolean) ?? '';
const textOf = (value: Value): string => ('hex' in value ? Buffer.from(value.hex, 'hex').toString() : '');

export const DOCUMENT_MUTANTS: readonly Mutant[] = [
  mutant(
    'decode/default/list-like',
    'takes a document with the keys 0..n-1 for an array',
    onDocument(
      (value, { path }) =>
        value.kind === 'object' && path.length > 0 && isList(array(value.entries)) && array(value.entries),
    ),
  ),
  mutant(
    'decode/key/integer-order',
    'holds stdClass in a JavaScript object',
    onDecoded((value) => isContainer(value) && isStdClass(value) && withEntries(value, inJavaScriptOrder)),
  ),
  mutant(
    'decode/key/reserved',
    'assigns to __proto__',
    onDecoded((value) => isContainer(value) && withoutKey(value, '__proto__')),
  ),
  mutant(
    'decode/key/special',
    'reorders the fields of a DBRef',
    onDecoded(
      (value) =>
        isContainer(value) &&
        !!entryAt(value, '$id') &&
        withEntries(value, (entries) => entries.toSorted(([a], [b]) => Number(b === '$ref') - Number(a === '$ref'))),
    ),
  ),
  mutant(
    'decode/key/numeric-string',
    'casts "01" to an int key',
    onDecoded(
      (value) =>
        value.kind === 'array' &&
        withEntries(value, (entries) => entries.map(([key, child]) => [key.replace(/^0+(?=\d+$)/, ''), child])),
    ),
  ),
  mutant(
    'decode/key/duplicate',
    'drops both of two fields with one key',
    onDocument(
      (value) =>
        value.kind === 'object' &&
        withEntries(value, (entries) =>
          entries.filter(([key]) => entries.filter(([other]) => other === key).length === 1),
        ),
    ),
  ),
  mutant(
    'decode/array/wire-keys',
    'orders an array by the keys in the bytes',
    onDocument(
      (value) =>
        value.kind === 'array' &&
        value.entries.every(([key]) => /^\d+$/.test(key)) &&
        withEntries(value, inJavaScriptOrder),
    ),
  ),
  mutant(
    'decode/pclass/nested',
    'honours __pclass at the root only',
    overlooks((_, { path }) => path.length > 0),
  ),
  mutant(
    'decode/pclass/nested',
    'overlooks __pclass in a list of lists',
    overlooks((_, place) => isInList(place) && isList(place.around.at(-2))),
  ),
  mutant(
    'decode/pclass/position',
    'honours __pclass only as the first field',
    overlooks((entries) => entries[0]?.[0] !== PCLASS),
  ),
  mutant(
    'decode/pclass/class-name',
    'misses Persistable when it is inherited',
    overlooks((entries) => !!BUILT_IN_CLASSES.find(storedName(entries))?.parent),
  ),
  mutant(
    'decode/pclass/spelling',
    'matches __pclass case-sensitively',
    overlooks((entries) => BUILT_IN_CLASSES.find(storedName(entries))?.name !== storedName(entries).replace(/^\\/, '')),
  ),
  mutant(
    'decode/pclass/root',
    'keeps __pclass from bsonUnserialize()',
    onDecoded(
      (value, { isHookData, around }) =>
        isHookData && isContainer(value) && isPersistable(around.at(-1)) && withoutKey(value, PCLASS),
    ),
  ),
  mutant(
    'decode/pclass/not-binary',
    'takes a string for a class name',
    alsoInstantiates(([key, value]) => key === PCLASS && value.kind === 'string' && value.value),
  ),
  mutant(
    'decode/pclass/subtype',
    'takes any user-defined subtype',
    alsoInstantiates(
      ([key, value]) => key === PCLASS && value.kind === 'binary' && value.subtype > 0x80 && textOf(value),
    ),
  ),
  mutant(
    'decode/pclass/not-persistable',
    'takes Unserializable to be enough',
    alsoInstantiates(pclassName, 'Unserializable'),
  ),
  mutant(
    'decode/pclass/other-key',
    'compares the key with strncmp',
    alsoInstantiates(([key, value]) => key !== PCLASS && key.startsWith(PCLASS) && pclassName([PCLASS, value])),
  ),
  mutant(
    'decode/pclass/missing-class',
    'reads the class name as a C string',
    alsoInstantiates((entry) => pclassName(entry)?.includes('\0') && pclassName(entry)?.replace(/\0.*/s, '')),
  ),
  mutant('decode/hook/constructor', 'runs the constructor', async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'value' && someValue(answer.value, (value) => !!dataOf(value))
      ? thrown(CONSTRUCTOR_EXCEPTION)
      : answer;
  }),
  mutant('decode/nesting/deep', 'stops at 64 levels', async (request, next) => {
    const depthOf = (value: Value): number =>
      isContainer(value) ? 1 + Math.max(0, ...value.entries.map(([, child]) => depthOf(child))) : 0;
    return request.op === 'decode' && depthOf(readBsonOrDamage(request.bson)) > 64
      ? thrown(UNEXPECTED_VALUE)
      : next(request);
  }),
  mutant(
    'decode/corrupt/frame',
    'ignores bytes after the document',
    onDecodeRequest(({ bson }) =>
      bson.length > 5 && bson.readInt32LE(0) >= 5 ? { bson: bson.subarray(0, bson.readInt32LE(0)) } : {},
    ),
  ),
  mutant('decode/corrupt/utf8', "doesn't check UTF-8", accepts('utf8')),
  mutant('decode/corrupt/type', 'stops quietly at an unknown type', accepts('type')),
  mutant(
    'general/exception-class',
    'lets a RangeError out on corrupt bytes',
    onError((name, { op }) => (op === 'decode' && name === UNEXPECTED_VALUE ? 'RangeError' : name)),
  ),
];
