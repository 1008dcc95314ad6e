import type { Value } from '../../vectors/value.js';
import { ENUM_CASES } from './internals/class-names.js';
import { Dice } from './internals/dice.js';
import { drawUnencodable, plant } from './internals/draw-fault.js';
import { drawScalar } from './internals/draw-scalar.js';
import { drawValue, EVERYTHING } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

const NO_ROOTS: readonly Value['kind'][] = ['null', 'bool', 'int', 'float', 'string', 'resource', 'ancestor'];

/** Values that must be refused, such as a cycle, a string that is not UTF-8, or a BSON type as the root. */
export function invalidValue(options: GeneratorOptions = {}): PortableArbitrary<Value> {
  const draw = (dice: Dice): Value => {
    if (dice.chance(0.15))
      return dice.pick<Value>([drawScalar(dice), { kind: 'enum', ...dice.pick(ENUM_CASES) }, drawUnencodable(dice, 0)]);
    const value = drawValue(dice, { shapes: EVERYTHING, maxNodes: options.maxNodes });
    return plant(dice, value, (objects) => drawUnencodable(dice, objects));
  };
  // PHP itself refuses a scalar where an array or an object is declared.
  return lawfulValues(draw, (value): value is Value => !NO_ROOTS.includes(value.kind), options, 'invalid');
}
