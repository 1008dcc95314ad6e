import { oneof } from 'fast-check';
import {
  array,
  isContainer,
  isPacked,
  list,
  soleField,
  stdClass,
  valuesOf,
  withEntry,
  type ArrayValue,
  type Value,
} from '../../../vectors/value.js';
import { counterparts } from '../../cases/counterparts.js';
import { bsonDocument } from '../../generators/bson-document.js';
import { packedArray } from '../../generators/packed-array.js';
import { sparseArray } from '../../generators/sparse-array.js';
import { forAllDocuments, forAllValues, withoutTypeMap, type LawDefinition } from '../law.js';

const keysOf = (value: Value | undefined): string =>
  JSON.stringify(value && isContainer(value) && value.entries.map((entry) => entry[0]));

/** The root is a document whatever its keys. */
const inAField = (value: Value): Value => array([['a', value]]);
const outOfItsField = (root: unknown): ArrayValue => soleField(root as Value) as ArrayValue;

export const ARRAY_LAWS: readonly LawDefinition[] = [
  {
    id: 'packed-arrays',
    statement: 'A nested array is written as a BSON array exactly when its keys are 0 to n-1, in that order.',
    needs: ['encode'],
    ...forAllValues(
      oneof(packedArray(), { arbitrary: sparseArray(), weight: 3 }).map(inAField, outOfItsField),
      async (value, subject) => {
        const bson = await subject.encode(value);
        for (const { container, counterpart: written } of counterparts(value, bson, subject.classes)) {
          const isList = written !== bson && container.kind === 'array' && isPacked(container.entries);
          if (isList !== (written?.kind === 'array'))
            subject.fail(`the keys ${keysOf(container)} must give ${isList ? 'a BSON array' : 'a document'}`);
          if (keysOf(written) !== keysOf(container))
            subject.fail(`the keys ${keysOf(container)} were written as ${keysOf(written)}`);
        }
      },
    ),
  },
  {
    id: 'lists-and-documents-stay-apart',
    statement: 'By default a BSON array becomes a PHP array, and a document with the same keys becomes a stdClass.',
    needs: ['decode'],
    ...forAllDocuments(
      withoutTypeMap(bsonDocument({ maxNodes: 5, irregular: false })),
      async (document, _typeMap, subject) => {
        const elements = list(valuesOf(document));
        const decoded = await subject.decode(
          withEntry(stdClass([['array', elements]]), 'document', stdClass(elements.entries)),
        );
        const [asArray, asDocument] = isContainer(decoded) ? valuesOf(decoded) : [];
        if (asArray?.kind !== 'array') subject.fail('a BSON array must become a PHP array');
        if (asDocument?.kind !== 'object') subject.fail('a document with the keys 0..n-1 must become a stdClass');
      },
    ),
  },
];
