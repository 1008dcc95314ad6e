import { pclassEntry } from '../../vectors/pclass.js';
import {
  array,
  entryAt,
  hooked,
  isContainer,
  mapValues,
  NULL,
  PCLASS,
  stdClass,
  string,
  transform,
  withEntry,
  withoutKey,
} from '../../vectors/value.js';
import type { ArrayValue, Container, ObjectValue, Value } from '../../vectors/value.js';
import { decoding } from '../cases/case.js';
import { fieldPathsOf, pathMatches, placesIn } from '../cases/field-paths.js';
import { SLOTS, type Slot } from '../cases/marks/type-map-marks.js';
import { PERSISTABLE, UNSERIALIZABLE } from '../generators/internals/class-names.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import { drawMatchingPath, drawTypeMap, isSpellable } from '../generators/internals/draw-type-map.js';
import { lawOfDocuments, type Law, type Subject } from './law.js';

function drawPlainMapping(dice: Dice): Value {
  return string(dice.pick(['array', 'array', 'object', 'stdClass', dice.pick(UNSERIALIZABLE), dice.pick(PERSISTABLE)]));
}

/** The value that the defaults gave, with just the nodes that the type map names changed. */
function remapped(byDefault: Value, typeMap: ArrayValue, path: readonly string[] = []): Value {
  if (!isContainer(byDefault)) return byDefault;
  const node: Container = mapValues(byDefault, (child, key) => remapped(child, typeMap, [...path, key]));
  const slot = path.length === 0 ? 'root' : node.kind === 'array' ? 'array' : 'document';
  const mapping = (fieldPathsOf(typeMap).find((entry) => pathMatches(entry[0], path)) ?? entryAt(typeMap, slot))?.[1];
  if (mapping?.kind !== 'string') return node;
  if (mapping.value === 'array') return array(node.entries);
  return ['object', 'stdClass'].includes(mapping.value)
    ? stdClass(node.entries)
    : hooked(mapping.value, array(node.entries));
}

async function expectOnlyOwnNodesToChange(document: ObjectValue, typeMap: ArrayValue, subject: Subject): Promise<void> {
  const byDefault = await subject.decode(document);
  await subject.decode(document, typeMap);
  subject.expectLatest(remapped(byDefault, typeMap));
}

/** `root`, `document` and `array` each change only their own nodes. */
export function ownNodesOf(slot: Slot): Law {
  return lawOfDocuments(
    `${slot}-changes-its-own-nodes`,
    (dice) => [drawDocument(dice), array([[slot, drawPlainMapping(dice)]])],
    expectOnlyOwnNodesToChange,
  );
}

function drawWithOnePath(dice: Dice): [ObjectValue, ArrayValue] {
  const drawn = drawDocument(dice);
  const document = drawn.entries.some(([, value]) => isContainer(value))
    ? drawn
    : stdClass([['items', array([['0', drawn]])]]);
  const { path } = dice.pick(placesIn(document).filter(({ value }) => isContainer(value)));
  return [document, array([['fieldPaths', array([[drawMatchingPath(dice, path).join('.'), drawPlainMapping(dice)]])]])];
}

/** A field path changes only its own nodes. */
export const ownNodesOfFieldPath = lawOfDocuments(
  'field-path-changes-its-own-nodes',
  drawWithOnePath,
  expectOnlyOwnNodesToChange,
);

/** `$` equals the keys spelled out. */
export const wildcard = lawOfDocuments(
  'wildcard-equals-its-keys',
  drawWithOnePath,
  async (document, typeMap, subject) => {
    const compounds = placesIn(document).filter(({ value }) => isContainer(value));
    const spelledOut = new Map<string, Value>();
    for (const [fieldPath, mapping] of fieldPathsOf(typeMap)) {
      for (const { path } of compounds.filter((compound) => pathMatches(fieldPath, compound.path))) {
        spelledOut.set(path.map((key) => (isSpellable(key, path.length) ? key : '$')).join('.'), mapping);
      }
    }
    const expected = await subject.decode(document, withEntry(typeMap, 'fieldPaths', array([...spelledOut])));
    await subject.decode(document, typeMap);
    subject.expectLatest(expected);
  },
);

/** Null equals absent. */
export const nullEqualsAbsent = lawOfDocuments(
  'null-equals-absent',
  (dice) => {
    const document = drawDocument(dice, { pclass: 0.3, irregular: true });
    return [document, withEntry(drawTypeMap(dice, document), dice.pick(SLOTS), NULL)];
  },
  async (document, typeMap, subject) => {
    const withoutNulls = array(typeMap.entries.filter(([, mapping]) => mapping.kind !== 'null'));
    const expected = await subject.ask(decoding(document, withoutNulls));
    await subject.ask(decoding(document, typeMap));
    subject.expectLatestOutcome(expected);
  },
);

/** A document with `__pclass` projected away falls back to the type map. */
export const projection = lawOfDocuments(
  'projection-falls-back',
  (dice) => {
    const stored = transform(drawDocument(dice, { maxNodes: 7 }), (node) =>
      node.kind === 'object' && dice.chance(0.7) ? withEntry(node, ...pclassEntry(dice.pick(PERSISTABLE))) : node,
    );
    return [
      stored as ObjectValue,
      array(SLOTS.filter(() => dice.chance(0.6)).map((slot) => [slot, drawPlainMapping(dice)])),
    ];
  },
  async (document, typeMap, subject) => {
    await subject.decode(document, typeMap);
    const projected = transform(document, (node) => (node.kind === 'object' ? withoutKey(node, PCLASS) : node));
    await expectOnlyOwnNodesToChange(projected as ObjectValue, typeMap, subject);
  },
);
