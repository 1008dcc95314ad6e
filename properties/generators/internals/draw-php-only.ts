import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { array, hooked, objectOf, stdClass, type Entry, type Value } from '../../../vectors/value.js';
import type { Dice } from './dice.js';
import { drawScalar } from './draw-scalar.js';
import { drawValue, HOOKS } from './draw-value.js';

const CLASSES = BUILT_IN_CLASSES.declarations
  .filter(({ needs, autoload, endless, kind = 'class' }) => needs && !autoload && !endless && kind === 'class')
  .map(({ name }) => BUILT_IN_CLASSES.get(name));

const HOOKED_ENUMS = ['Suite\\Php\\BackedWriter', 'Suite\\Php\\UnitWriter'];

/** The classes to decode into that only PHP has: with a built-in parent, or a constructor that can't be called. */
export const PHP_ONLY_READERS = CLASSES.filter(
  ({ interfaces, throws }) => interfaces.has('Unserializable') && !throws,
).map(({ name }) => name);

/** A value that only PHP has: an object of a built-in or magic class, a reference, an array that contains itself. */
export function drawPhpOnly(dice: Dice): Value {
  const small = (): Value => drawValue(dice, { shapes: HOOKS, maxNodes: 3 });
  if (dice.chance(0.05)) return { ...hooked(dice.pick(HOOKED_ENUMS), array([['a', small()]])), caseName: 'A' };
  if (dice.chance(0.7)) {
    const { name, interfaces, properties } = dice.pick(CLASSES);
    if (interfaces.has('Serializable'))
      return hooked(name, drawValue(dice, { shapes: HOOKS, maxNodes: 3 }, dice.pick(['packed', 'associative'])));
    const set = [...properties.keys()].filter(() => dice.chance(0.8));
    return objectOf(
      name,
      set.map((property): Entry => [property, dice.chance(0.3) ? small() : drawScalar(dice)]),
    );
  }
  const referred: Value = { ...(dice.chance(0.5) ? small() : drawScalar(dice)), reference: true };
  const itself: Value = { ...array([['a', { kind: 'ancestor', levels: 0, reference: true }]]), reference: true };
  const twice: Entry[] = [
    ['a', referred],
    ['b', referred],
  ];
  return dice.pick([
    array(twice),
    stdClass(twice),
    array([['0', referred]]),
    array([['a', itself]]),
    stdClass([['\0a', drawScalar(dice)]]),
  ]);
}
