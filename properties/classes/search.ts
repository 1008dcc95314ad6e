import { asyncProperty, check, pre, sample } from 'fast-check';
import type { Reading } from './documents/reader.js';
import type { Unwritten } from './documents/writer.js';
import type { Finding } from './laws/laws.js';
import { isBreakdown } from './php-process.js';
import { aSecondAfter, outcomeOfUnwritten, type Kept, type Outcome, type Subject } from './subject.js';
import { kindOf } from './verdict.js';

/** Beyond this, nearly all objects are refused. */
const MAX_REFUSALS_PER_RUN = 20;
/** How many of a class's objects, and of their bytes, wait a second before they are read. */
const MAX_AHEAD = { objects: 20, bytes: 1_000_000 };

export interface SearchOptions {
  readonly seed: number;
  readonly runs: number;
}

export interface Counterexample {
  readonly finding: Finding;
  readonly outcome: Outcome;
  /** Which of the seed's objects it is, if it is one. */
  readonly draw?: number;
}

/** What a class's objects did when they were read in one way. */
export interface Tally {
  readonly reading: Reading;
  readonly written: number;
  readonly read: number;
  /** The first counterexample of each kind. */
  readonly found: readonly Counterexample[];
  readonly leftOut: readonly string[];
  /** The last object that was not written, if the search gave up because of such. */
  readonly gaveUpAt?: Unwritten;
}

/**
 * Writes the first objects of a search, which reads them at least a second later. What a class takes from the clock
 * then shows on every run, and not only when a second happens to end. Other classes can use the wait.
 */
export async function writeAhead(subject: Subject, reading: Reading, { seed, runs }: SearchOptions): Promise<Kept[]> {
  const ahead: Kept[] = [];
  let bytes = 0;
  for (const recipe of sample(subject.objects.arbitrary, { seed, numRuns: Math.min(runs, MAX_AHEAD.objects) })) {
    const kept = await subject.write(recipe, reading, String(ahead.length));
    const { written } = kept;
    ahead.push(kept);
    bytes += written.kind === 'written' ? written.bytes.length : 0;
    if (bytes > MAX_AHEAD.bytes || (written.kind === 'unwritten' && isBreakdown(written.trouble))) break;
  }
  return ahead;
}

/** Real classes have several bugs at once, so this run goes on after a failure, and each kind is shrunk by itself. */
export async function tallyOf(
  subject: Subject,
  reading: Reading,
  ahead: readonly Kept[],
  { seed, runs }: SearchOptions,
): Promise<Tally> {
  const { arbitrary, gaps } = subject.objects;
  const found = new Map<string, Counterexample>();
  const leftOut = new Set<string>();
  const record = (outcome: Outcome, draw?: number): void => {
    for (const finding of outcome.findings)
      if (!found.has(kindOf(finding))) found.set(kindOf(finding), { finding, outcome, draw });
    for (const field of outcome.leftOut) leftOut.add(field);
  };
  for (const unwritten of gaps.unwritable.values()) record(outcomeOfUnwritten(unwritten));
  let [draws, written, read, hasBroken] = [0, 0, 0, false];
  let refusal: Unwritten | undefined;
  const property = asyncProperty(arbitrary, async (recipe) => {
    const early = ahead[draws];
    if (early) await aSecondAfter(early.written);
    const outcome = await subject.outcomeOf(early ?? (await subject.write(recipe, reading)), reading);
    record(outcome, draws++);
    written += Number(outcome.written.kind === 'written');
    read += Number(outcome.wasRead);
    refusal = outcome.written.kind === 'unwritten' && outcome.written.isRefusal ? outcome.written : undefined;
    if (refusal) gaps.noteRefusal(refusal);
    hasBroken = !!outcome.breakdown;
    pre(hasBroken || !refusal);
    return !hasBroken;
  });
  const details = await check(property, {
    seed,
    numRuns: runs,
    maxSkipsPerRun: MAX_REFUSALS_PER_RUN,
    endOnFailure: true,
  });
  if (details.counterexample && !hasBroken) throw details.errorInstance;
  const gaveUpAt = details.failed ? refusal : undefined;
  return { reading, written, read, found: [...found.values()], leftOut: [...leftOut].sort(), gaveUpAt };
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
  let smallest = first;
  let isOver = false;
  const property = asyncProperty(subject.objects.arbitrary, async (recipe) => {
    const outcome = isOver ? undefined : await subject.quickOutcomeOf(recipe, reading);
    isOver = !outcome || hasHung(outcome);
    const finding = outcome?.findings.find((each) => kindOf(each) === kindOf(first.finding));
    if (outcome && finding) smallest = { finding, outcome };
    return !finding;
  });
  await check(property, { seed, path: String(first.draw), numRuns: 1 });
  return smallest;
}

/** Whether the object has the finding when it is read in the one way, and comes back without it in the other. */
export async function vanishes(
  { finding, outcome }: Counterexample,
  subject: Subject,
  from: Reading,
  to: Reading,
): Promise<boolean> {
  const hasIt = ({ findings }: Outcome): boolean => findings.some(({ place }) => place === finding.place);
  if (hasHung(outcome)) return false;
  const other = await subject.quickOutcomeOf(outcome.written.recipe, to);
  return other.wasRead && !hasIt(other) && hasIt(await subject.quickOutcomeOf(outcome.written.recipe, from));
}

function hasHung({ breakdown }: Outcome): boolean {
  return breakdown?.source === 'hang';
}
