import type { Arbitrary } from 'fast-check';
import { isContainer, type Container } from '../../vectors/value.js';
import { drawValue, EVERYTHING } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';

/** Any array or object that can be encoded. */
export function phpValue(options: GeneratorOptions = {}): Arbitrary<Container> {
  const mix = { shapes: EVERYTHING, opaque: true, maxNodes: options.maxNodes };
  return lawfulValues((dice) => drawValue(dice, mix), isContainer, options);
}
