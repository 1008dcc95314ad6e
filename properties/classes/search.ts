import { asyncProperty, check, pre } from 'fast-check';
import { entryAt } from '../../vectors/value.js';
import { kindOf, type Finding } from './laws/laws.js';
import type { Reading, Refused } from './store.js';
import type { Outcome, Subject } from './subject.js';

/** Beyond this, nearly all objects are refused. */
const MAX_REFUSALS_PER_RUN = 20;
/** Enough to tell the user which other type maps a sound class fails under. */
const RUNS_OF_OTHER_READINGS = 15;

export interface SearchOptions {
  readonly seed: number;
  readonly runs: number;
}

export interface Counterexample {
  readonly finding: Finding;
  readonly outcome: Outcome;
}

/** The first counterexample of a kind. */
export interface Found extends Counterexample {
  /** The numbers of all the objects that showed it. */
  readonly seenIn: number[];
}

/** What a class's objects did when they were read in one way. */
export interface Tally {
  readonly reading: Reading;
  readonly written: number;
  readonly read: number;
  readonly found: readonly Found[];
  /** Set if nearly all objects were refused. */
  readonly refusal?: Refused;
  /** The process hung or ended, and so the search did. */
  readonly breakdown?: 'hang' | 'end';
}

export function isSound({ found }: Tally): boolean {
  return found.every(({ finding }) => finding.level === 'warn');
}

export async function talliesOf(
  subject: Subject,
  readings: readonly Reading[],
  options: SearchOptions,
): Promise<Tally[]> {
  const tallies: Tally[] = [];
  const tryAll = async (all: readonly Reading[]): Promise<void> => {
    for (const reading of all) {
      if (tallies.some(({ breakdown, refusal }) => breakdown === 'hang' || refusal)) return;
      const runs = tallies.some(isSound) ? Math.min(options.runs, RUNS_OF_OTHER_READINGS) : options.runs;
      tallies.push(await tallyOf(subject, reading, { ...options, runs }));
    }
  };
  await tryAll(readings);
  // The `_id` of an insert may be all that is wrong with a class that only ever lies inside another.
  for (const { reading, found, breakdown } of tallies.some(isSound) ? [] : [...tallies]) {
    const embedded = { ...reading, isEmbedded: true };
    const first = breakdown === 'hang' ? undefined : found.find(({ finding }) => finding.level !== 'warn');
    const written = first?.outcome.written;
    const wasGivenId = first && written?.kind === 'written' && !entryAt(written.document, '_id');
    const again = wasGivenId && (await subject.outcomeOf(first.outcome.recipe, embedded));
    if (again && !again.findings.some(({ place }) => place === first.finding.place)) await tryAll([embedded]);
  }
  return tallies;
}

/** A wrong type map only adds failures, and mostly stops the read, which hides the class's own bugs. */
export function bestOf(tallies: readonly Tally[]): Tally {
  const scoreOf = ({ found, written }: Tally): number[] => {
    const failures = found.filter(({ finding }) => finding.level !== 'warn');
    const shareOf = (kinds: readonly Found[]): number =>
      new Set(kinds.flatMap(({ seenIn }) => seenIn)).size / Math.max(written, 1);
    return [shareOf(failures), shareOf(failures.filter(({ finding }) => finding.law === 'readable')), failures.length];
  };
  const order = (a: Tally, b: Tally): number =>
    scoreOf(a)
      .map((score, index) => score - (scoreOf(b)[index] ?? 0))
      .find(Boolean) ?? 0;
  return tallies.toSorted(order)[0] as Tally;
}

/** Real classes have several bugs at once, so this run goes on after a failure, and each kind is shrunk by itself. */
async function tallyOf(subject: Subject, reading: Reading, options: SearchOptions): Promise<Tally> {
  const found = new Map<string, Found>();
  let [written, read] = [0, 0];
  let [refusal, breakdown]: [Refused?, Tally['breakdown']?] = [];
  const property = asyncProperty(subject.objects.arbitrary, async (recipe) => {
    const outcome = await subject.outcomeOf(recipe, reading);
    for (const finding of outcome.findings) {
      if (!found.has(kindOf(finding))) found.set(kindOf(finding), { finding, outcome, seenIn: [] });
      found.get(kindOf(finding))?.seenIn.push(written);
    }
    if (outcome.written.kind === 'refused') refusal = outcome.written;
    if (outcome.breakdown) breakdown = outcome.breakdown.cause === 'hang' ? 'hang' : 'end';
    if (breakdown) return false;
    pre(outcome.written.kind === 'written');
    written++;
    read += Number(outcome.wasRead);
    return true;
  });
  const details = await check(property, { ...parametersOf(options), endOnFailure: true });
  if (details.counterexample && !breakdown) throw details.errorInstance;
  return { reading, written, read, breakdown, found: [...found.values()], ...(details.failed && { refusal }) };
}

/** The smallest object with that finding. */
export async function shrunk(
  first: Counterexample,
  subject: Subject,
  reading: Reading,
  options: SearchOptions,
): Promise<Counterexample> {
  // Each step would wait for the timeout again.
  if (first.outcome.breakdown?.cause === 'hang') return first;
  let smallest = first;
  let hasHung = false;
  const property = asyncProperty(subject.objects.arbitrary, async (recipe) => {
    pre(!hasHung);
    const outcome = await subject.outcomeOf(recipe, reading);
    hasHung = outcome.breakdown?.cause === 'hang';
    const finding = outcome.findings.find((each) => kindOf(each) === kindOf(first.finding));
    pre(!!finding || outcome.written.kind === 'written');
    if (finding) smallest = { finding, outcome };
    return !finding;
  });
  await check(property, parametersOf(options));
  return smallest;
}

function parametersOf({ seed, runs }: SearchOptions): { seed: number; numRuns: number; maxSkipsPerRun: number } {
  return { seed, numRuns: runs, maxSkipsPerRun: MAX_REFUSALS_PER_RUN };
}
