import { asyncProperty, check, sample } from 'fast-check';
import type { Reading } from './documents/reader.js';
import type { Unwritten, Written } from './documents/writer.js';
import { phpCodeOf, recipesIn, revised, stepsOf, type RecipeCall, type Recipe } from './objects/recipe.js';
import { isBreakdown } from './php-process.js';
import { aSecondAfter, type Kept, type RoundTrip, type Subject } from './subject.js';
import { MAX_REFUSALS_PER_RUN, ClassTally, type Counterexample } from './tally.js';
import { kindOf } from './verdict.js';

/** How many objects, and how many of their bytes, are written before one is read. The first ones wait a second. */
const MAX_AHEAD = { first: 20, later: 85, bytes: 1_000_000 };

export interface SearchOptions {
  readonly seed: number;
  readonly runs: number;
}

/**
 * Writes the first objects of a search, which reads them at least a second later. What a class takes from the clock
 * then shows on every run, and not only when a second happens to end. Other classes can use the wait.
 */
export function writeAhead(subject: Subject, reading: Reading, { seed, runs }: SearchOptions): Promise<Kept[]> {
  return writeSome(subject, reading, seed, 0, runs);
}

/** What came of writing the seed's first objects, up to one that breaks PHP. A refused one does not count. */
export async function writeMany(
  subject: Subject,
  reading: Reading,
  { seed, runs }: SearchOptions,
): Promise<(Written | Unwritten)[]> {
  const all: (Written | Unwritten)[] = [];
  const wanted = (): number => runs - all.filter(({ kind }) => kind === 'written').length;
  const isBroken = (last = all.at(-1)): boolean => last?.kind === 'unwritten' && isBreakdown(last.phpError);
  while (wanted() > 0 && all.length < runs * MAX_REFUSALS_PER_RUN && !isBroken())
    all.push(...(await writeSome(subject, reading, seed, all.length, wanted())).map(({ written }) => written));
  return all;
}

/** The seed's objects from this one on. */
async function writeSome(
  subject: Subject,
  reading: Reading,
  seed: number,
  from: number,
  wanted: number,
): Promise<Kept[]> {
  const recipes = sample(subject.objects.arbitrary, {
    seed,
    path: String(from),
    numRuns: Math.min(wanted, from === 0 ? MAX_AHEAD.first : MAX_AHEAD.later),
  });
  let bytes = 0;
  return inBatches(
    recipes,
    // One search runs at a time, so its later objects can take the places of those of the search before.
    (recipe, index) => subject.write(recipe, reading, `${from === 0 ? subject.id : 'later'} ${index}`),
    ({ written }) =>
      written.kind === 'written' ? (bytes += written.bytes.length) > MAX_AHEAD.bytes : isBreakdown(written.phpError),
  );
}

/**
 * PHP works on a batch while its first answers are read here. The batches begin small and the work ends with the first
 * result that `isLast`, since a class that hangs once may do so each time.
 */
async function inBatches<T, R>(
  items: readonly T[],
  work: (item: T, index: number) => Promise<R>,
  isLast: (result: R) => boolean,
): Promise<R[]> {
  const results: R[] = [];
  while (results.length < items.length) {
    const done = results.length;
    for (const result of await Promise.all(
      items.slice(done, 4 * done + 1).map((item, index) => work(item, done + index)),
    )) {
      results.push(result);
      if (isLast(result)) return results;
    }
  }
  return results;
}

/** Real classes have several bugs at once, so this run goes on after a failure, and each kind is shrunk by itself. */
export async function tallyOf(
  subject: Subject,
  reading: Reading,
  ahead: readonly Kept[],
  { seed, runs }: SearchOptions,
): Promise<ClassTally> {
  const tally = new ClassTally(subject, reading, runs);
  for (const { written } of ahead) await aSecondAfter(written);
  while (tally.wanted > 0) {
    const kept =
      tally.draws === 0 && ahead.length > 0
        ? ahead
        : await writeSome(subject, reading, seed, tally.draws, tally.wanted);
    const isLast = ({ read }: Kept): boolean => read?.kind === 'unread' && isBreakdown(read.phpError);
    for (const each of await inBatches(kept, (one) => subject.load(one, reading), isLast))
      tally.add(await subject.outcomeOf(each, reading));
  }
  return tally;
}

/** The smallest object with that finding. One that needs a second to pass stays as it is. */
export async function shrunk(
  first: Counterexample,
  subject: Subject,
  reading: Reading,
  { seed }: SearchOptions,
): Promise<Counterexample> {
  // After a hang, each step would wait for the timeout again.
  if (first.draw === undefined || hasHung(first.outcome)) return first;
  let isOver = false;
  // Many draws come to the same PHP.
  const tried = new Map<string, Counterexample | undefined>();
  const failureOf = async (recipe: Recipe): Promise<Counterexample | undefined> => {
    const code = phpCodeOf(recipe).statements.join(' ');
    if (isOver || tried.has(code)) return tried.get(code);
    const outcome = await subject.quickOutcomeOf(recipe, reading);
    isOver = hasHung(outcome);
    const finding = outcome.findings.find((each) => kindOf(each) === kindOf(first.finding));
    return tried.set(code, finding && { finding, outcome }).get(code);
  };
  let smallest = (await shrinkDraw(subject, seed, first.draw, failureOf)) ?? first;
  // Every drawn object has the steps that make it whole. Those that leave no property uninitialised can go.
  const { recipe } = smallest.outcome.written;
  const leftOut = new Set<RecipeCall>();
  for (const step of recipesIn(recipe).flatMap(stepsOf).reverse()) {
    const failure = await failureOf(revised(recipe, new Set([...leftOut, step])));
    if (!failure || propertiesIn(failure) < propertiesIn(smallest)) continue;
    smallest = failure;
    leftOut.add(step);
  }
  return smallest;
}

/** Shrinks one of the seed's objects for as long as `attempt` gives a result, and returns the last of those. */
export async function shrinkDraw<T>(
  subject: Subject,
  seed: number,
  draw: number,
  attempt: (recipe: Recipe) => Promise<T | undefined>,
): Promise<T | undefined> {
  let last: T | undefined;
  const givesNothing = asyncProperty(subject.objects.arbitrary, async (recipe) => {
    const result = await attempt(recipe);
    last = result ?? last;
    return result === undefined;
  });
  await check(givesNothing, { seed, path: String(draw), numRuns: 1 });
  return last;
}

function propertiesIn({ outcome: { written } }: Counterexample): number {
  return written.kind === 'written' ? written.state.entries.length : 0;
}

/** Whether the object has the finding when it is read in the one way, and comes back without it in the other. */
export async function vanishes(
  { finding, outcome }: Counterexample,
  subject: Subject,
  from: Reading,
  to: Reading,
): Promise<boolean> {
  const hasIt = ({ findings }: RoundTrip): boolean => findings.some(({ place }) => place === finding.place);
  if (hasHung(outcome)) return false;
  const other = await subject.quickOutcomeOf(outcome.written.recipe, to);
  return !!other.loaded && !hasIt(other) && hasIt(await subject.quickOutcomeOf(outcome.written.recipe, from));
}

function hasHung({ breakdown }: RoundTrip): boolean {
  return breakdown?.source === 'hang';
}
