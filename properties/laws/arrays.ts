import {
  array,
  childrenOf,
  entryAt,
  isContainer,
  isPacked,
  list,
  someValue,
  stdClass,
  string,
  valuesOf,
  withEntry,
  type Value,
} from '../../vectors/value.js';
import { decoding } from '../cases/case.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import { ARRAYS, drawValue } from '../generators/internals/draw-value.js';
import { counterparts } from '../cases/counterparts.js';
import { lawOfDocuments, lawOfValues } from './law.js';

const keysOf = (value: Value | undefined): string =>
  JSON.stringify(value && isContainer(value) && value.entries.map((entry) => entry[0]));

/** A nested array is a BSON array exactly when its keys are 0..n-1 in order. The root is always a document. */
export const packedArrays = lawOfValues(
  'packed-arrays',
  (dice) => drawValue(dice, { shapes: ARRAYS }),
  async (value, subject) => {
    const bson = await subject.encode(value);
    for (const { container, counterpart: written } of counterparts(value, bson, subject.classes)) {
      const isList = written !== bson && container.kind === 'array' && isPacked(container.entries);
      if (isList !== (written?.kind === 'array')) {
        subject.object(`the keys ${keysOf(container)} must give ${isList ? 'a BSON array' : 'a document'}`);
      }
      if (keysOf(written) !== keysOf(container))
        subject.object(`the keys ${keysOf(container)} were written as ${keysOf(written)}`);
    }
  },
);

/** `{"0": "foo"}` and `["foo"]` stay apart by default. */
export const listsAndDocumentsStayApart = lawOfDocuments(
  'lists-and-documents-stay-apart',
  (dice) => [drawDocument(dice, { maxNodes: 5 })],
  async (document, typeMap, subject) => {
    const elements = list(valuesOf(document));
    const both = withEntry(stdClass([['array', elements]]), 'document', stdClass(elements.entries));
    const decoded = await subject.decode(both, typeMap);
    const [asArray, asDocument] = isContainer(decoded) ? valuesOf(decoded) : [];
    if (asArray?.kind !== 'array') subject.object('a BSON array must become a PHP array');
    if (asDocument?.kind !== 'object') subject.object('a document with the keys 0..n-1 must become a stdClass');
  },
);

/** `PackedArray::toPHP()` gives what the same array gives as a field. */
export const packedArrayAsField = lawOfDocuments(
  'packed-array-equals-a-field',
  (dice) => [
    drawDocument(dice, { pclass: 0.2, maxNodes: 7 }),
    array(dice.chance(0.5) ? [['document', string('array')]] : []),
  ],
  async (document, typeMap, subject) => {
    if (entryAt(typeMap, 'root')) return;
    const elements = list(valuesOf(document));
    const holder = await subject.decode(stdClass([['a', elements]]), typeMap);
    await subject.ask({ ...decoding(stdClass(elements.entries), typeMap), as: 'packedArray' });
    // PackedArray has no function form, so it may give Int64 objects beside a toPHP() that gives ints.
    const isComparable = subject.int64 === 'object' || !someValue(elements, ({ kind }) => kind === 'int64');
    if (isComparable) subject.expectLatest(childrenOf(holder)[0] ?? holder);
  },
);
