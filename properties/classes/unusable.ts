import type { UnwritableObject } from './documents/writer.js';

/** Stands for a class or a type that could not be loaded, built or checked. Its message says why, and what to do. */
export class Unusable extends Error {
  /** `advice` is left out where this is only the cause of another. */
  constructor(
    readonly gist: string,
    advice = '',
  ) {
    super(`${gist} ${advice}`.trim());
  }
}

/** No object could be written, or a hook hung or ended PHP. That breaks a law, however little else is known. */
export class Unwritable extends Unusable {
  constructor(readonly example: UnwritableObject) {
    super(`Writing a ${example.unwritten.recipe.className} fails: ${example.unwritten.why}.`, 'Mend that first.');
  }
}

/** There is no class of that name. */
export class Missing extends Unusable {}

/** It holds only while the search for that class is under way. */
export class Cycle extends Unusable {}

export async function orUnusable<T>(work: () => Promise<T>): Promise<T | Unusable> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unusable) return error;
    throw error;
  }
}

export function examplesAdvice(className: string): string {
  return `In the settings, give ${className}::class a 'factory', or values that it accepts: 'examples' => ['parameter' => [...]].`;
}

export function factoryAdvice(className: string): string {
  return `In the settings, give it a factory, as in ${className}::class => ['factory' => fn () => ...].`;
}
