import { isPacked, type ArrayValue } from '../../vectors/value.js';
import { drawValue, ARRAYS } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Arrays that just miss being packed: by a gap, a swap, or a key that only looks like an index. */
export function sparseArray(options: GeneratorOptions = {}): PortableArbitrary<ArrayValue> {
  const mix = { shapes: ARRAYS, maxNodes: options.maxNodes };
  return lawfulValues(
    (dice) => drawValue(dice, mix, 'nearlyPacked'),
    (value): value is ArrayValue => value.kind === 'array' && !isPacked(value.entries),
    options,
  );
}
