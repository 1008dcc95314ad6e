import { sample } from 'fast-check';
import { findDifference } from '../../../vectors/difference.js';
import { NotationError } from '../../../vectors/notation/json-fields.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { writeNotation, type Json } from '../../../vectors/notation/write-notation.js';
import type { Dice } from '../internals/dice.js';
import { drawValue, EVERYTHING } from '../internals/draw-value.js';
import { drawn } from '../internals/drawn.js';
import type { FuzzCounts } from './fuzz-codec.js';

const TAGS = [
  '$array',
  '$object',
  '$int',
  '$numberDouble',
  '$numberDecimal',
  '$bytes',
  '$binary',
  '$date',
  '$scope',
  '$ancestor',
  'data',
  'props',
  '__proto__',
  'constructor',
];
const JUNK: readonly Json[] = [
  null,
  true,
  -1,
  1.5,
  1e300,
  '',
  'zz',
  '\ud800',
  '1E+9999999',
  '-',
  '9'.repeat(40),
  [],
  [[]],
  [[1, 2, 3]],
  {},
];

function mutated(dice: Dice, json: Json): Json {
  if (typeof json !== 'object' || json === null || dice.chance(0.1)) {
    if (typeof json === 'string' && dice.chance(0.4))
      return json.slice(dice.int(0, 2)) + dice.pick(['', '0', '.', 'e', '=']);
    return dice.chance(0.7) ? dice.pick(JUNK) : { [dice.pick(TAGS)]: json };
  }
  const entries = Object.entries(json);
  const at = dice.int(0, entries.length);
  const changed = entries.map(([key, child = null], index): [string, Json] =>
    index !== at ? [key, child] : dice.chance(0.1) ? [dice.pick(TAGS), child] : [key, mutated(dice, child)],
  );
  return Array.isArray(json) ? changed.map(([, child]) => child) : Object.fromEntries(changed);
}

/** Reads mutated notation. Throws unless each gives a `NotationError`, or a value that survives being written. */
export function fuzzNotation(seed: number, count: number): FuzzCounts {
  const counts = { accepted: 0, refused: 0 };
  const texts = drawn((dice) =>
    JSON.stringify(mutated(dice, writeNotation(drawValue(dice, { shapes: EVERYTHING, opaque: true, maxNodes: 6 })))),
  );
  for (const text of sample(texts, { seed, numRuns: count })) {
    let isAccepted = false;
    try {
      const value = readNotation(JSON.parse(text));
      isAccepted = true;
      if (findDifference(value, readNotation(writeNotation(value)))) throw new Error('The value changed');
    } catch (cause) {
      if (isAccepted || !(cause instanceof NotationError)) throw new Error(`Wrong outcome for ${text}`, { cause });
    }
    counts[isAccepted ? 'accepted' : 'refused']++;
  }
  return counts;
}
