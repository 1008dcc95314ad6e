import { placeOfUnwritten, type Unwritten } from '../documents/writer.js';
import { isBreakdown } from '../php-process.js';
import type { Recipe } from './recipe.js';

const MAX_ATTEMPTS = 3000;
/** Each costs a new process, or two timeouts. */
const MAX_BREAKDOWNS = 2;

/** Undefined if the class accepts it. */
export type WhyUnwritten<T = Recipe> = (value: T) => Promise<Unwritten | undefined>;

/**
 * Finds a recipe that a class accepts, by changing one thing at a time. An error from a new place in the class's code
 * may be a step forward, so the search goes on from each of those. If none is accepted, it returns the latest error.
 */
export async function findAccepted(
  start: Recipe,
  whyUnwritten: WhyUnwritten,
  variantsOf: (recipe: Recipe, unwritten: Unwritten) => Promise<readonly Recipe[]>,
): Promise<Recipe | Unwritten> {
  const byPlace = new Map<string, Unwritten>();
  const [queue, ask] = [[start], untilItBreaks(whyUnwritten)];
  for (const recipe of queue) {
    const unwritten = await ask(recipe);
    if (!unwritten) return recipe;
    const place = placeOfUnwritten(unwritten);
    if (byPlace.has(place)) continue;
    byPlace.set(place, unwritten);
    if (queue.length < MAX_ATTEMPTS) queue.push(...(await variantsOf(recipe, unwritten)));
  }
  return [...byPlace.values()].reduce((latest, each) => (progressOf(each) > progressOf(latest) ? each : latest));
}

/** Once PHP has hung or ended a few times, every further value counts as refused. */
export function untilItBreaks<T>(whyUnwritten: WhyUnwritten<T>): WhyUnwritten<T> {
  const breakdowns: Unwritten[] = [];
  return async (value) => {
    if (breakdowns.length >= MAX_BREAKDOWNS) return breakdowns[0];
    const unwritten = await whyUnwritten(value);
    if (unwritten && isBreakdown(unwritten.phpError)) breakdowns.push(unwritten);
    return unwritten;
  };
}

/** Roughly how far the class's code had come. */
function progressOf({ stage, phpError }: Unwritten): number {
  return (stage === 'write' ? 1e9 : 0) + (phpError?.places.at(-1)?.line ?? 0);
}
