import { array, isPacked, stdClass, string, transform, type Value } from '../../../vectors/value.js';
import { LOOK_ALIKE_DOCUMENTS, LOOK_ALIKE_KEYS, LOOK_ALIKE_STRINGS } from '../../cases/look-alikes.js';
import type { Dice } from './dice.js';

const KEYS = [...LOOK_ALIKE_KEYS];
const STRINGS = [...LOOK_ALIKE_STRINGS];

/** A string or a small document that means something elsewhere. It is a PHP value and a tree of BSON alike. */
export function drawLookAlike(dice: Dice): Value {
  if (dice.chance(0.15)) return string(dice.pick(STRINGS));
  if (dice.chance(0.1)) return stdClass(dice.pick(Object.values(LOOK_ALIKE_DOCUMENTS)));
  const [key, values] = dice.pick(KEYS);
  const value = dice.chance(0.8) ? dice.pick(values) : drawLookAlike(dice);
  return transform(array([[key, value]]), (each) =>
    each.kind === 'array' && !isPacked(each.entries) ? stdClass(each.entries) : each,
  );
}
