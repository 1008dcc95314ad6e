import { isContainer, type Container } from '../../vectors/value.js';
import { plant } from './internals/draw-fault.js';
import { drawPhpOnly } from './internals/draw-php-only.js';
import { drawValue, HOOKS } from './internals/draw-value.js';
import { lawfulValues } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Values that hold what only PHP has: references, built-in or magic classes, enums with hooks. A few must be refused. */
export function phpOnlyValue(options: GeneratorOptions = {}): PortableArbitrary<Container> {
  const mix = { shapes: HOOKS, maxNodes: options.maxNodes ?? 3 };
  return lawfulValues(
    (dice) => plant(dice, drawValue(dice, mix), () => drawPhpOnly(dice)),
    isContainer,
    options,
    'either',
  );
}
