import { oneof } from 'fast-check';
import { entryAt, isContainer, PCLASS, someValue, type Value } from '../../vectors/value.js';
import { counterparts, persistableClass } from '../cases/counterparts.js';
import { bsonDocument } from '../generators/bson-document.js';
import { persistableObject } from '../generators/persistable-object.js';
import { phpValue } from '../generators/php-value.js';
import { serializableObject } from '../generators/serializable-object.js';
import { forAllDocuments, forAllValues, withoutTypeMap, type LawDefinition } from './law.js';
import { normalBson, normalValue } from './normal-form.js';

/** Raw BSON comes back decoded, and a `__pclass` in the data picks a class. */
function isOpaque(value: Value): boolean {
  return value.kind === 'document' || value.kind === 'packedArray' || (isContainer(value) && !!entryAt(value, PCLASS));
}

export const ROUND_TRIPS: readonly LawDefinition[] = [
  {
    id: 'value-round-trip',
    statement:
      'A value that is encoded and decoded again has the same data, in lists, stdClass objects and Persistables.',
    needs: ['encode', 'decode'],
    ...forAllValues(phpValue(), async (value, subject) => {
      if (someValue(value, isOpaque)) return;
      await subject.decode(await subject.encode(value));
      subject.expectResult(normalValue(value, subject.classes, subject.int64));
    }),
  },
  {
    id: 'bytes-round-trip',
    statement: 'A document without __pclass that is decoded and encoded again has the same bytes.',
    needs: ['encode', 'decode'],
    ...forAllDocuments(
      withoutTypeMap(bsonDocument({ pclassChance: 0, irregular: false })),
      async (document, _typeMap, subject) => {
        await subject.encode(await subject.decode(document));
        subject.expectResult(normalBson(document, subject.int64));
      },
    ),
  },
  {
    id: 'persistable-comes-back',
    statement: 'A Persistable comes back as its class, at any depth.',
    needs: ['encode', 'decode', 'classes'],
    ...forAllValues(oneof(persistableObject(), serializableObject(), phpValue()), async (value, subject) => {
      const decoded = await subject.decode(await subject.encode(value));
      for (const { container, counterpart: restored } of counterparts(value, decoded, subject.classes)) {
        const cameBackAs = restored?.kind === 'object' ? restored.className : undefined;
        const className = persistableClass(container, subject.classes);
        if (className && cameBackAs !== className) subject.fail(`${className} must come back as its class`);
      }
    }),
  },
];
