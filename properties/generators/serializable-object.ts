import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import type { ObjectValue } from '../../vectors/value.js';
import { drawValue, HOOKS } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Serializable objects that are not Persistable, with hooks inside lists inside hooks. */
export function serializableObject(options: GeneratorOptions = {}): PortableArbitrary<ObjectValue> {
  const mix = { shapes: HOOKS, maxNodes: options.maxNodes };
  return lawfulValues(
    (dice) => drawValue(dice, mix, 'serializable'),
    (value): value is ObjectValue =>
      value.kind === 'object' && !!value.data && !BUILT_IN_CLASSES.implements(value.className, 'Persistable'),
    options,
  );
}
