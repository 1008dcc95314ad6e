import { constantFrom, tuple } from 'fast-check';
import { bsonHex } from '../../../vectors/bson/write-bson.js';
import {
  array,
  entryAt,
  hooked,
  isContainer,
  mapValues,
  NULL,
  PCLASS,
  stdClass,
  transform,
  withEntry,
  withoutKey,
  type ArrayValue,
  type ObjectValue,
  type Value,
} from '../../../vectors/value.js';
import { decoding } from '../../cases/case.js';
import { fieldPathsOf, pathMatches, placesIn } from '../../cases/field-paths.js';
import { SLOTS } from '../../cases/marks/type-map-marks.js';
import { documentWithTypeMap } from '../../generators/document-with-type-map.js';
import { isSpellable } from '../../generators/internals/draw-type-map.js';
import { forAllDocuments, type LawDefinition, type LawSubject } from '../law.js';

/** Null in `fieldPaths` has two right readings, so no law speaks of it. */
function hasNullPath(typeMap: ArrayValue): boolean {
  return fieldPathsOf(typeMap).some(([, mapping]) => mapping.kind === 'null');
}

async function expectOnlyNamedNodesToChange(
  document: ObjectValue,
  typeMap: ArrayValue,
  subject: LawSubject,
): Promise<void> {
  if (hasNullPath(typeMap)) return;
  const remapped = (byDefault: Value, stored: Value | undefined, path: readonly string[]): Value => {
    if (!isContainer(byDefault) || !stored || !isContainer(stored)) return byDefault;
    const node = mapValues(byDefault, (child, key) => remapped(child, entryAt(stored, key)?.[1], [...path, key]));
    const slot = path.length === 0 ? 'root' : node.kind === 'array' ? 'array' : 'document';
    const mapping = (fieldPathsOf(typeMap).find((entry) => pathMatches(entry[0], path)) ?? entryAt(typeMap, slot))?.[1];
    if (mapping?.kind !== 'string') return node;
    switch (mapping.value.toLowerCase()) {
      case 'array':
        return array(node.entries);
      case 'object':
      case 'stdclass':
        return stdClass(node.entries);
      case 'bson':
        return { kind: node.kind === 'array' ? 'packedArray' : 'document', hex: bsonHex(stored) };
      default:
        return hooked(subject.classes.find(mapping.value)?.name ?? mapping.value, array(node.entries));
    }
  };
  const byDefault = await subject.decode(document);
  await subject.decode(document, typeMap);
  subject.expectResult(remapped(byDefault, document, []));
}

export const TYPE_MAP_LAWS: readonly LawDefinition[] = [
  {
    id: 'type-map-changes-what-it-names',
    statement: 'A type map changes the documents and arrays that it names, and nothing else.',
    needs: ['decode'],
    ...forAllDocuments(documentWithTypeMap({ pclassChance: 0 }), expectOnlyNamedNodesToChange),
  },
  {
    id: 'wildcard-equals-its-keys',
    statement: 'A field path with $ does the same as the paths that it matches, spelled out.',
    needs: ['decode'],
    ...forAllDocuments(documentWithTypeMap({ fieldPathChance: 1 }), async (document, typeMap, subject) => {
      const compounds = placesIn(document).filter(({ value }) => isContainer(value));
      const spelledOut = new Map<string, Value>();
      for (const [fieldPath, mapping] of fieldPathsOf(typeMap)) {
        for (const { path } of compounds.filter((compound) => pathMatches(fieldPath, compound.path))) {
          const spelled = path.map((key) => (isSpellable(key, path.length) ? key : '$')).join('.');
          if (!spelledOut.has(spelled)) spelledOut.set(spelled, mapping);
        }
      }
      if (spelledOut.size === 0 || hasNullPath(typeMap)) return;
      const expected = await subject.decode(document, withEntry(typeMap, 'fieldPaths', array([...spelledOut])));
      await subject.decode(document, typeMap);
      subject.expectResult(expected);
    }),
  },
  {
    id: 'null-equals-absent',
    statement: 'Null as the root, document or array of a type map does the same as leaving it out.',
    needs: ['decode'],
    ...forAllDocuments(
      tuple(documentWithTypeMap(), constantFrom(...SLOTS)).map(([{ document, typeMap }, slot]) => ({
        document,
        typeMap: withEntry(typeMap, slot, NULL),
      })),
      async (document, typeMap, subject) => {
        if (hasNullPath(typeMap)) return;
        const withoutNulls = array(typeMap.entries.filter(([, mapping]) => mapping.kind !== 'null'));
        const expected = await subject.outcomeOf(decoding(document, withoutNulls));
        await subject.outcomeOf(decoding(document, typeMap));
        subject.expectOutcome(expected);
      },
    ),
  },
  {
    id: 'projection-falls-back',
    statement: 'A document whose __pclass was projected away follows the type map, also after the whole one was read.',
    needs: ['decode', 'classes'],
    ...forAllDocuments(documentWithTypeMap({ pclassChance: 0.7, maxNodes: 7 }), async (document, typeMap, subject) => {
      if (hasNullPath(typeMap)) return;
      await subject.decode(document, typeMap);
      const projected = transform(document, (node) => (node.kind === 'object' ? withoutKey(node, PCLASS) : node));
      await expectOnlyNamedNodesToChange(projected as ObjectValue, typeMap, subject);
    }),
  },
];
