import { constantFrom, nat, oneof, tuple } from 'fast-check';
import { bsonHex } from '../../vectors/bson/write-bson.js';
import { pclassValue } from '../../vectors/pclass.js';
import {
  array,
  hooked,
  list,
  PCLASS,
  stdClass,
  string,
  valuesOf,
  withEntry,
  type ObjectValue,
  type Value,
} from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import { SLOTS } from '../cases/marks/type-map-marks.js';
import { underOperators } from '../fixed-cases/operators.js';
import { bsonDocument } from '../generators/bson-document.js';
import { documentWithTypeMap } from '../generators/document-with-type-map.js';
import { PHP_ONLY_READERS } from '../generators/internals/draw-php-only.js';
import { packedArray } from '../generators/packed-array.js';
import { persistableObject } from '../generators/persistable-object.js';
import { phpOnlyValue } from '../generators/php-only-value.js';
import { phpValue } from '../generators/php-value.js';
import { serializableObject } from '../generators/serializable-object.js';
import { sparseArray } from '../generators/sparse-array.js';
import { typeMap } from '../generators/type-map.js';
import { decodings, encodings, type LawDefinition } from './law.js';

const elementsOf = (document: ObjectValue): ObjectValue => stdClass(list(valuesOf(document)).entries);

const rawValues = bsonDocument({ maxNodes: 4 }).chain((document) =>
  constantFrom<Value>(
    { kind: 'document', hex: bsonHex(document) },
    { kind: 'packedArray', hex: bsonHex(elementsOf(document)) },
  ),
);

const packedArrays = bsonDocument()
  .map(elementsOf)
  .chain((document) => typeMap({ document }).map((map): Case => ({ ...decoding(document, map), as: 'packedArray' })));

const readsIntoPhpOnlyClasses = tuple(
  bsonDocument({ maxNodes: 7 }),
  constantFrom(...PHP_ONLY_READERS),
  constantFrom(...SLOTS, PCLASS),
).map(([document, name, place]) =>
  place === PCLASS
    ? decoding(withEntry(document, PCLASS, pclassValue(name)))
    : decoding(document, array([[place, string(name)]])),
);

const smallObjects = oneof(
  serializableObject({ maxNodes: 7 }),
  persistableObject({ maxNodes: 7 }),
  phpValue({ maxNodes: 7 }),
);

const updates = tuple(smallObjects, nat()).map(([value, turn]) => {
  // The last is a replacement that only looks like operators.
  const forms = [...underOperators(value).map(([, testCase]) => testCase), encoding(array([['price$', value]]))];
  return forms[turn % forms.length] as Case;
});

const inserts = tuple(packedArray({ maxNodes: 3 }), constantFrom('', 'OurClass', 'SuiteWriter')).map(
  ([values, className]) => {
    const fields = array(
      valuesOf(values).map((value, index, { length }) => [index === length >> 1 ? '_id' : `k${index}`, value]),
    );
    return encoding(className ? hooked(className, fields) : fields);
  },
);

/** A run holds every answer to the reference, whichever law asked. These ask about what the other laws leave out. */
export const AGREEMENT: readonly LawDefinition[] = (
  [
    {
      id: 'agrees-with-reference/values',
      statement: 'Any value is written as the reference writes it.',
      needs: ['encode'],
      cases: encodings(oneof({ arbitrary: phpValue(), weight: 9 }, rawValues)),
    },
    {
      id: 'agrees-with-reference/arrays',
      statement: 'Packed and sparse arrays are written as the reference writes them, at the root too.',
      needs: ['encode'],
      cases: encodings(oneof(packedArray(), sparseArray())),
    },
    {
      id: 'agrees-with-reference/hooks',
      statement: 'Serializable and Persistable objects inside each other are written as the reference writes them.',
      needs: ['encode', 'classes'],
      cases: encodings(oneof(serializableObject(), persistableObject())),
    },
    {
      id: 'agrees-with-reference/php-only',
      statement:
        'References and unusual classes, as far as the implementation has them, are converted as the reference does it.',
      needs: ['classes'],
      cases: oneof({ arbitrary: encodings(phpOnlyValue()), weight: 3 }, readsIntoPhpOnlyClasses),
    },
    {
      id: 'agrees-with-reference/documents',
      statement: 'Any document or BSON array is read as the reference reads it, under any type map.',
      needs: ['decode'],
      cases: oneof({ arbitrary: decodings(documentWithTypeMap({ irregular: true })), weight: 2 }, packedArrays),
    },
    {
      id: 'agrees-with-reference/pclass',
      statement: 'A __pclass picks the same class as in the reference.',
      needs: ['decode', 'classes'],
      cases: decodings(documentWithTypeMap({ irregular: true, pclassChance: 0.7 })),
    },
    {
      id: 'agrees-with-reference/field-paths',
      statement: 'Field paths select the same places as in the reference, and the same ones are refused.',
      needs: ['decode'],
      cases: decodings(
        oneof(
          { arbitrary: documentWithTypeMap({ fieldPathChance: 1 }), weight: 2 },
          documentWithTypeMap({ fieldPathChance: 1, irregular: true, invalid: true }),
        ),
      ),
    },
    {
      id: 'agrees-with-reference/operators',
      statement: 'A value under an update operator is written as the reference writes it.',
      needs: ['encode'],
      vias: ['update'],
      cases: updates,
    },
    {
      id: 'agrees-with-reference/given-id',
      statement: 'A document that has an _id is written as the reference writes it, and an insert adds no other.',
      needs: ['encode'],
      vias: ['insert'],
      cases: inserts,
    },
  ] as const
).map((law) => ({ ...law, check: ({ testCase }, subject) => subject.outcomeOf(testCase) }));
