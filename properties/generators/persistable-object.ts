import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import type { ObjectValue } from '../../vectors/value.js';
import { drawValue, HOOKS } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Persistable objects, with hooks inside lists inside hooks. */
export function persistableObject(options: GeneratorOptions = {}): PortableArbitrary<ObjectValue> {
  const mix = { shapes: HOOKS, maxNodes: options.maxNodes };
  return lawfulValues(
    (dice) => drawValue(dice, mix, 'persistable'),
    (value): value is ObjectValue =>
      value.kind === 'object' && BUILT_IN_CLASSES.implements(value.className, 'Persistable'),
    options,
  );
}
