import type { Recipe } from './objects/recipe.js';
import type { Refused } from './store.js';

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

/** A hook hung or ended PHP, which is a failure however little else is known of the class. */
export class HookBreakdown extends Obstacle {
  constructor(
    readonly recipe: Recipe,
    readonly refused: Refused,
  ) {
    super(`Writing a ${recipe.className} fails: ${refused.why}.`, 'Mend that first.');
  }
}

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
