import { InvalidArgumentException } from './exceptions.js';

/** The value of an option, or the first of its choices if none is given. */
export function choiceOf<T extends string>(name: string, given: T | undefined, ...choices: [T, ...T[]]): T {
  if (given === undefined || choices.includes(given)) return given ?? choices[0];
  throw new InvalidArgumentException(`${name} must be '${choices.join("' or '")}', not ${String(given)}`);
}
