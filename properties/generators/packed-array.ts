import { isPacked, type ArrayValue } from '../../vectors/value.js';
import { drawValue, ARRAYS } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Arrays with the keys 0..n-1, holding arrays of every kind. */
export function packedArray(options: GeneratorOptions = {}): PortableArbitrary<ArrayValue> {
  const mix = { shapes: ARRAYS, maxNodes: options.maxNodes };
  return lawfulValues(
    (dice) => drawValue(dice, mix, 'packed'),
    (value): value is ArrayValue => value.kind === 'array' && isPacked(value.entries),
    options,
  );
}
