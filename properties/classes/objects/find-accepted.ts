import { placeOfUnwritten, type Unwritten } from '../documents/writer.js';
import { isBreakdown } from '../php-process.js';
import type { Recipe } from './recipe.js';

const MAX_ATTEMPTS = 3000;
/** Each costs a new process, or two timeouts. */
const MAX_BREAKDOWNS = 2;

/** Undefined if the class accepts it. */
export type RefusalOf<T = Recipe> = (value: T) => Promise<Unwritten | undefined>;

/**
 * Finds a recipe that a class accepts, by changing one thing at a time. A refusal from a new place in the class's code
 * may be a step forward, so the search goes on from each of those. If none is accepted, it returns the latest refusal.
 */
export async function findAccepted(
  start: Recipe,
  refusalOf: RefusalOf,
  variantsOf: (recipe: Recipe, refusal: Unwritten) => Promise<readonly Recipe[]>,
): Promise<Recipe | Unwritten> {
  const refusals = new Map<string, Unwritten>();
  const [queue, ask] = [[start], untilItBreaks(refusalOf)];
  for (const recipe of queue) {
    const refused = await ask(recipe);
    if (!refused) return recipe;
    const place = placeOfUnwritten(refused);
    if (refusals.has(place)) continue;
    refusals.set(place, refused);
    if (queue.length < MAX_ATTEMPTS) queue.push(...(await variantsOf(recipe, refused)));
  }
  return [...refusals.values()].reduce((latest, each) => (progressOf(each) > progressOf(latest) ? each : latest));
}

/** Once PHP has hung or ended a few times, every further value counts as refused. */
export function untilItBreaks<T>(refusalOf: RefusalOf<T>): RefusalOf<T> {
  const breakdowns: Unwritten[] = [];
  return async (value) => {
    if (breakdowns.length >= MAX_BREAKDOWNS) return breakdowns[0];
    const refusal = await refusalOf(value);
    if (refusal && isBreakdown(refusal.phpError)) breakdowns.push(refusal);
    return refusal;
  };
}

/** Roughly how far the class's code had come. */
function progressOf({ stage, phpError }: Unwritten): number {
  return (stage === 'write' ? 1e9 : 0) + (phpError?.places.at(-1)?.line ?? 0);
}
