import {
  listedProblemsOf,
  type Baseline,
  type BaselineEntry,
  type ListedProblem,
  type StoredProblem,
} from '../gate/baseline.js';
import { formatFor, gateOf, inCurrentLayout, NO_BASELINE, onceListed, runOf } from './older-formats.js';
import { crashesAllowedAfter, isFailing, NOT_SENT, readOutcomes, VARIES, writeOutcomes } from '../gate/outcomes.js';
import { asSaved, type ProblemReport, type Report } from './report.js';
import { casesOfRun, includesCasesOf, type CaseResult, type Results } from '../gate/results.js';
import { casesNowRight, casesOf, comparableCases, decide, sameInputs } from '../gate/verdict.js';

type Failures = Baseline['failures'];

/**
 * The baseline that this report matches. After a run that had all the cases of the old one, that is what a first run would
 * write, with the old reasons. A narrower run changes only the lines of the cases that it sent, and adds its problems.
 */
export function updatedBaseline(report: Report, stored = NO_BASELINE): Baseline {
  const old = inCurrentLayout(stored);
  const { results, problems } = runOf(report);
  if (isNarrowerThan(stored, report)) {
    // The others are known problems in the forms that this run's cases have led to.
    const added = decide(gateOf(report, stored)).problems.filter(
      ({ status, isFollowOn }) => status !== 'known' && !isFollowOn,
    );
    const failures = withProblems(
      old.failures,
      added.map(({ problem }) => problem),
      old.failures,
    );
    return asSaved({ ...old, failures, outcomes: writeOutcomes(withLinesOf(results, old)) });
  }
  const isNarrowed = isPart(report) || !!(results.only ?? results.entryPoints);
  const cases = casesOfRun(results);
  const hasLine = sameInputs(cases, results);
  const outcomeOf = outcomesKeepingEdits(results, stored);
  return asSaved({
    ...formatFor(report),
    ...cases,
    failures: withProblems(writtenByHand(old, isNarrowed), problems, old.failures),
    outcomes: writeOutcomes(
      new Map(results.entries.filter(({ id }) => hasLine(id)).map((each) => [each.id, outcomeOf(each)])),
    ),
  });
}

/** Whether the run left out fixed cases, or shares of the generated ones, that the baseline's run had. */
export function isNarrowerThan(stored: Baseline, report: Report): boolean {
  const before = casesOf(inCurrentLayout(stored));
  return !!before && (isPart(report) || !includesCasesOf(runOf(report).results, before));
}

function isPart({ shard, missingShards, stoppedEarly }: Report): boolean {
  return !!(shard ?? missingShards ?? stoppedEarly);
}

/** An allowance of crashes that names no case stays, since this run may have been lucky. So may reasons that it did not try. */
function writtenByHand({ failures }: Baseline, isNarrowed: boolean): Failures {
  const entries = Object.entries(failures).flatMap(([rule, { reason, problems }]): [string, BaselineEntry][] => {
    const allowances = problems?.filter((problem) => problem.crashes && !problem.case);
    return (allowances ? allowances.length > 0 : isNarrowed) ? [[rule, { reason, problems: allowances }]] : [];
  });
  return Object.fromEntries(entries);
}

/** A user may have replaced a digest with `varies`. */
function outcomesKeepingEdits(results: Results, old: Baseline): (entry: CaseResult) => string {
  const [written, isSame] = [readOutcomes(old.outcomes), sameInputs(old, results)];
  return ({ id, outcome }) => (isFailing(outcome) && written.get(id) === VARIES && isSame(id) ? VARIES : outcome);
}

function withLinesOf(results: Results, old: Baseline): Map<string, string> {
  const outcomes = readOutcomes(old.outcomes);
  const [isSame, isComparable] = [sameInputs(old, results), comparableCases(old, results)];
  const outcomeOf = outcomesKeepingEdits(results, old);
  for (const id of casesNowRight(results, old)) outcomes.delete(id);
  for (const entry of results.entries.filter(({ id }) => isSame(id) && isComparable(id)))
    if (entry.outcome !== NOT_SENT || !outcomes.has(entry.id)) outcomes.set(entry.id, outcomeOf(entry));
  return outcomes;
}

function withProblems(base: Failures, problems: readonly ProblemReport[], before: Failures): Failures {
  const failures = new Map<string, BaselineEntry>(Object.entries(base));
  for (const { rule, stored = [] } of problems) {
    for (const problem of stored) {
      const entry = failures.get(rule) ?? { reason: reasonFor(rule, problems, before) };
      failures.set(rule, { ...entry, problems: withProblem(entry.problems ?? [], problem) });
    }
  }
  return Object.fromEntries([...failures].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** In the order of their inputs, so that a change to one problem moves no other. */
function withProblem(problems: readonly StoredProblem[], problem: StoredProblem): readonly StoredProblem[] {
  const { input, crashes } = problem;
  const isIt = (other: StoredProblem): boolean => (crashes ? !!other.crashes : !other.crashes && other.input === input);
  const allowance = crashes ? problems.find(isIt) : undefined;
  if (crashes && crashes <= (allowance?.crashes ?? 0)) return problems;
  const added = crashes ? { ...(allowance ?? problem), crashes: crashesAllowedAfter(crashes) } : problem;
  return [...problems.filter((other) => !isIt(other)), added].sort((a, b) =>
    (a.input ?? '') < (b.input ?? '') ? -1 : 1,
  );
}

/** The rule's own reason, and those of entries whose failures now go by its name. */
function reasonFor(rule: string, problems: readonly ProblemReport[], before: Failures): string {
  const own = problems.filter((problem) => problem.rule === rule);
  const hasMovedHere = ([id, entry]: [string, BaselineEntry]): boolean =>
    !problems.some((problem) => problem.rule === id && problem.stored) &&
    own.some(({ breaks, cases }) => Object.hasOwn(breaks, id) || cases.some((each) => onceListed(entry, each.id)));
  const moved = Object.entries(before)
    .filter(hasMovedHere)
    .map(([, { reason }]) => reason);
  return [...new Set([before[rule]?.reason, ...moved].filter(Boolean))].join(' ');
}

export interface BaselineChange {
  readonly fixed: readonly ListedProblem[];
  readonly added: readonly ListedProblem[];
  readonly remaining: number;
  /** Of the cases that both runs had: how many no longer fail, and how many fail newly or in another way. */
  readonly casesFixed: number;
  readonly casesAdded: number;
}

/** What an update did. A problem that is shown by another input, but by the same case or with the same needs, remains. */
export function changeBetween(before: Baseline, after: Baseline): BaselineChange {
  const fixed = listedProblemsOf(inCurrentLayout(before)).filter(({ stored }) => stored.input);
  let added = listedProblemsOf(after).filter(({ stored }) => stored.input);
  const total = added.length;
  for (const field of ['input', 'case', 'needs'] as const) {
    const keyOf = ({ rule, stored }: ListedProblem): string =>
      JSON.stringify([field === 'needs' && rule, stored[field]]);
    added = added.filter((problem) => {
      const index = problem.stored[field] ? fixed.findIndex((other) => keyOf(other) === keyOf(problem)) : -1;
      return index < 0 || fixed.splice(index, 1).length === 0;
    });
  }
  const isInBoth = sameInputs(before, after);
  const failingIn = (baseline: Baseline): Map<string, string> =>
    new Map(
      [...readOutcomes(inCurrentLayout(baseline).outcomes)].filter(
        ([id, outcome]) => isFailing(outcome) && isInBoth(id),
      ),
    );
  const [then, now] = [failingIn(before), failingIn(after)];
  return {
    ...{ fixed, added, remaining: total - added.length },
    casesFixed: [...then.keys()].filter((id) => !now.has(id)).length,
    casesAdded: [...now].filter(([id, outcome]) => then.get(id) !== outcome).length,
  };
}
