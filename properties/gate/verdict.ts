import { casesNowRight, expectedOutcomes, fits, type Expectations } from './expectations.js';
import { isFailing, NOT_SENT, SKIPPED } from './outcomes.js';
import { offersOf, type CaseResult, type Results } from './results.js';

// When a build goes red. `check` and `report` both end in `decide`.

/** `inconclusive`: nothing failed, but the run did not get through what it was asked to check. */
export type Verdict = 'pass' | 'fail' | 'inconclusive';

export interface JudgedRun {
  readonly results: Results;
  /** How many requests were judged. */
  readonly cases: number;
  readonly strict: boolean;
  readonly isComplete: boolean;
}

/** How a run differs from its baseline. Anything in any of these lists fails it. */
export interface Changes {
  /** The cases that fail, and were not expected to. */
  readonly nowWrong: readonly string[];
  /** The cases that were expected to fail, but in another way. */
  readonly failOtherwise: readonly string[];
  /** The cases that have a line, and are now answered rightly. */
  readonly nowRight: readonly string[];
  readonly nowSkipped: readonly string[];
  readonly notSent: readonly string[];
  /** The features and the calls that the adapter no longer offers. */
  readonly lost: readonly string[];
}

export interface Decision {
  readonly verdict: Verdict;
  readonly changes: Changes;
  /** The failures of which nothing was expected: those of a search, or all of them without a baseline. */
  readonly unexpected: readonly CaseResult[];
}

/** `known` has the cases that search.ts takes for known. Where a baseline expects an outcome, it plays no part. */
export function decide(
  { results, cases, strict, isComplete }: JudgedRun,
  baseline: Expectations | undefined,
  known: ReadonlySet<string> = new Set(),
): Decision {
  const expectedOf = baseline ? expectedOutcomes(baseline, results, cases) : (): undefined => undefined;
  const compared = results.entries.map((entry) => ({ ...entry, expected: expectedOf(entry) }));
  const changed = (isMeant: (outcome: string, expected: string) => boolean): string[] =>
    compared
      .filter(({ outcome, expected }) => expected && !fits(outcome, expected) && isMeant(outcome, expected))
      .map(({ id }) => id);
  const offered = offersOf(results);
  const changes: Changes = {
    nowWrong: changed((outcome, expected) => isFailing(outcome) && !isFailing(expected)),
    failOtherwise: changed((outcome, expected) => isFailing(outcome) && isFailing(expected)),
    nowRight: baseline ? casesNowRight(baseline, results) : [],
    nowSkipped: changed((outcome) => outcome === SKIPPED),
    notSent: changed((outcome) => outcome === NOT_SENT),
    lost: offersOf(baseline ?? {}).filter((offer) => !offered.includes(offer)),
  };

  const unexpected = compared.filter(({ outcome, expected }) => !expected && isFailing(outcome));
  const hasFailure = unexpected.some(({ id, excuse }) => !known.has(id) && counts(excuse, strict || !!baseline));
  const verdict = hasFailure || hasChanges(changes) ? 'fail' : isComplete ? 'pass' : 'inconclusive';
  return { verdict, changes, unexpected };
}

export function hasChanges(changes: Changes): boolean {
  return Object.values<readonly string[]>({ ...changes }).some(({ length }) => length > 0);
}

/** Whether a failure of which nothing was expected fails the run. */
export function counts(excuse: CaseResult['excuse'], countsWarnings: boolean): boolean {
  return excuse === undefined || (excuse === 'warning' && countsWarnings);
}
