import { integerKey } from '../../../reference/php-array.js';
import type { ArrayValue, Container, Entry, Value } from '../../../vectors/value.js';
import { array, isContainer, NULL, string } from '../../../vectors/value.js';
import { placesIn } from '../../cases/field-paths.js';
import { PERSISTABLE, respellings, UNSERIALIZABLE } from './class-names.js';
import type { Dice, Weighted } from './dice.js';

const MAPPINGS: Weighted<(dice: Dice) => Value> = [
  [26, (): Value => string('array')],
  [16, (): Value => string('object')],
  [6, (): Value => string('stdClass')],
  [7, (): Value => string('bson')],
  [22, (dice): Value => string(dice.pick(UNSERIALIZABLE))],
  [9, (dice): Value => string(dice.pick(PERSISTABLE))],
  [7, (): Value => NULL],
  [3, (dice): Value => string(dice.pick(['Array', 'ARRAY', 'Object', 'stdclass', 'STDCLASS', 'BSON']))],
  [2, (dice): Value => string(dice.pick(respellings(dice.pick(UNSERIALIZABLE))))],
];

function drawMapping(dice: Dice): Value {
  return dice.weighted(MAPPINGS)(dice);
}

/** Whether a field path can name this key. `$` is the only way to reach the others. */
export function isSpellable(key: string, pathLength: number): boolean {
  return key !== '' && key !== '$' && !key.includes('.') && (pathLength > 1 || integerKey(key) === undefined);
}

/** A field path that matches `path`, with `$` for most indexes and some keys. */
function drawMatchingPath(dice: Dice, path: readonly string[]): string[] {
  return path.map((key) =>
    !isSpellable(key, path.length) || dice.chance(integerKey(key) === undefined ? 0.12 : 0.65) ? '$' : key,
  );
}

function drawNearMiss(dice: Dice, path: readonly string[]): string[] {
  const at = dice.int(0, path.length - 1);
  const segment = path[at] as string;
  const miss = dice.pick([
    path.toSpliced(at, 1),
    [...path, dice.pick(['a', '$'])],
    [dice.pick(['a', '$']), ...path],
    path.with(
      at,
      dice.pick([
        segment.toUpperCase(),
        `${segment}b`,
        segment.slice(0, 1),
        `0${segment}`,
        '*',
        '$$',
        '$[]',
        `${segment}$`,
      ]),
    ),
  ]);
  return miss.length === 0 ? ['x'] : miss;
}

/** Field paths taken from the document, so that they really match, overlap and go deep. */
export function drawFieldPaths(dice: Dice, document: Container, count: number): Entry[] {
  const all = placesIn(document);
  const compounds = all.filter(({ value }) => isContainer(value));
  if (compounds.length === 0 && (all.length === 0 || dice.chance(0.7))) return [];
  const paths = new Map<string, Value>();
  let target: readonly string[] = [];
  for (let drawn = 0; drawn < count; drawn++) {
    const isAimed = compounds.length > 0 && dice.chance(0.92);
    if (target.length === 0 || dice.chance(0.75)) target = dice.pick(isAimed ? compounds : all).path;
    const matching = drawMatchingPath(dice, target);
    // A dotted key, spelled out, reads as two levels and so must not match.
    const segments = dice.chance(0.83) ? matching : dice.chance(0.15) ? target : drawNearMiss(dice, matching);
    const path = segments.join('.').toWellFormed();
    if (!path.split('.').includes('') && integerKey(path) === undefined) paths.set(path, drawMapping(dice));
  }
  return [...paths];
}

/** A valid type map for this document. */
export function drawTypeMap(dice: Dice, document: Container, pathChance = 0.6): ArrayValue {
  const entries = ['root', 'document', 'array']
    .filter(() => dice.chance(0.35))
    .map((slot): Entry => [slot, drawMapping(dice)]);
  const insert = (entry: Entry): unknown => entries.splice(dice.int(0, entries.length), 0, entry);
  if (dice.chance(pathChance))
    insert(['fieldPaths', array(drawFieldPaths(dice, document, dice.pick([1, 1, 2, 2, 3, 4, 7])))]);
  if (dice.chance(0.03))
    insert([
      dice.pick(['ROOT', 'Document', 'object', 'fieldpaths', 'a', '0']),
      dice.pick([string('array'), string('Missing')]),
    ]);
  return array(dice.chance(0.3) ? entries.reverse() : entries);
}
