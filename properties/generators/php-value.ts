import { isContainer, type Container } from '../../vectors/value.js';
import { plant } from './internals/draw-fault.js';
import { drawLookAlike } from './internals/draw-look-alike.js';
import { drawValue, EVERYTHING } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Any array or object that can be encoded. */
export function phpValue(options: GeneratorOptions = {}): PortableArbitrary<Container> {
  const mix = { shapes: EVERYTHING, opaque: true, maxNodes: options.maxNodes };
  return lawfulValues(
    (dice) => (dice.chance(0.1) ? plant(dice, drawValue(dice, mix), () => drawLookAlike(dice)) : drawValue(dice, mix)),
    isContainer,
    options,
  );
}
