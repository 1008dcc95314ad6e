import type { UnwritableObject } from './documents/writer.js';

/** Why a class could not be checked, or an object of it built. Its message ends with what to do. */
export class Obstacle extends Error {
  /** `advice` is left out where this is only the cause of another obstacle. */
  constructor(
    readonly gist: string,
    advice = '',
  ) {
    super(`${gist} ${advice}`.trim());
  }
}

/** No object could be written, or a hook hung or ended PHP. That breaks a law, however little else is known. */
export class Unwritable extends Obstacle {
  constructor(readonly example: UnwritableObject) {
    super(`Writing a ${example.unwritten.recipe.className} fails: ${example.unwritten.why}.`, 'Mend that first.');
  }
}

/** There is no class of that name. */
export class Missing extends Obstacle {}

/** It holds only while the search for that class is under way. */
export class Cycle extends Obstacle {}

export async function orObstacle<T>(work: () => Promise<T>): Promise<T | Obstacle> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}

export function examplesAdvice(className: string): string {
  return `In the settings, give ${className}::class a 'factory', or values that it accepts: 'examples' => ['parameter' => [...]].`;
}

export function factoryAdvice(className: string): string {
  return `In the settings, give it a factory, as in ${className}::class => ['factory' => fn () => ...].`;
}
