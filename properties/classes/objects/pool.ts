import type { Arbitrary } from 'fast-check';
import type { Literal } from './recipe.js';

/** The values of a type that has no parts. */
export interface Pool {
  /** To search for an object that the class accepts. The plainest first. */
  readonly specimens: readonly Literal[];
  /** Asks about a few values in one place of an object, and concludes which others that place will take. */
  valuesFor(accepts: (value: Literal) => Promise<boolean>): Promise<Accepted>;
}

export interface Accepted {
  /** Those that bugs often need, the plainest first. */
  readonly usual: readonly Literal[];
  /** What else a counterexample may shrink to. */
  readonly plain?: readonly Literal[];
  readonly more?: readonly Arbitrary<Literal>[];
}

export function listed(values: readonly Literal[]): Pool {
  return { specimens: values, valuesFor: async (accepts) => ({ usual: await filtered(values, accepts) }) };
}

/** It asks about all at once, so that PHP need not wait between them. */
export async function filtered<T>(values: readonly T[], accepts: (value: T) => Promise<boolean>): Promise<T[]> {
  const asked = values.map(accepts);
  // None may still be under way when another one throws.
  await Promise.allSettled(asked);
  const answers = await Promise.all(asked);
  return values.filter((_, index) => answers[index]);
}
