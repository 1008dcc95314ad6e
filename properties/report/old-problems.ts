import { isDeepStrictEqual } from 'node:util';
import { listedProblemsOf, type Baseline, type ListedProblem, type StoredProblem } from '../gate/baseline.js';
import { sameInputs } from '../gate/expectations.js';
import { isFailing, readOutcomes, WRONG } from '../gate/outcomes.js';
import { isEntryOnlyIfWrong, kindOf, rightIn, type Results } from '../gate/results.js';
import { isLikeCase } from '../gate/search.js';
import { caseIdsOf, type ProblemReport } from './report.js';

// What an update makes of the old baseline's problems, and of the reasons that a user wrote for them.

/** Says whether the run has shown that a stored problem is gone. */
function fixedIn(results: Results, old: Baseline): (problem: StoredProblem) => boolean {
  const [hasSameInput, isListedAsRight, failing] = [sameInputs(old, results), rightIn(results), failuresIn(results)];
  const isRight = (id: string): boolean =>
    isEntryOnlyIfWrong(id) ? !failing.has(id) : hasSameInput(id) && isListedAsRight(id);
  // A problem names only its first case. Any other failure that was not tried again may be one of its own.
  const hasUntried = [...readOutcomes(old.outcomes)].some(
    ([id, outcome]) => isFailing(outcome) && kindOf(id) !== 'law' && !failing.has(id) && !isRight(id),
  );
  return (problem) => !hasUntried && problem.case !== undefined && isRight(problem.case);
}

function failuresIn({ entries }: Results): Map<string, string> {
  return new Map(entries.filter(({ outcome }) => isFailing(outcome)).map(({ id, outcome }) => [id, outcome]));
}

function failingAsBefore(results: Results, old: Baseline): (id: string) => boolean {
  const [then, now, hasSameInput] = [readOutcomes(old.outcomes), failuresIn(results), sameInputs(old, results)];
  return (id) => hasSameInput(id) && now.has(id) && [now.get(id), WRONG].includes(then.get(id));
}

/** Says whether a problem of the run is what is left of an old one: its first case is another of the old one's failures. */
function remaindersIn(results: Results, old: Baseline): (found: StoredProblem, stored: StoredProblem) => boolean {
  const failsAsBefore = failingAsBefore(results, old);
  const firstCases = new Set(listedProblemsOf(old).map(({ stored }) => stored.case));
  const entries = new Map(results.entries.map((entry) => [entry.id, entry]));
  return (found, stored) => {
    const entry = firstCases.has(found.case) ? undefined : entries.get(found.case ?? '');
    return !!entry && failsAsBefore(entry.id) && isLikeCase(entry)({ stored });
  };
}

/** A reason stays with its rule, or follows its failures to the rules that now name them. It goes only once they are fixed. */
export function reasonsCarriedOver(
  old: Baseline,
  problems: readonly ProblemReport[],
  results: Results,
): Baseline['failures'] {
  const [isFixed, failsAsBefore] = [fixedIn(results, old), failingAsBefore(results, old)];
  const isRemainder = remaindersIn(results, old);
  const reasons = new Map(problems.map(({ rule }) => [rule, old.failures[rule]?.reason ?? '']));
  const moving = Object.entries(old.failures).filter(([rule]) => !reasons.has(rule));

  for (const [rule, { reason, problems: stored = [] }] of moving) {
    if (!reason) continue;
    const cases = new Set(stored.flatMap((problem) => problem.case ?? []));
    const isHeir = (problem: ProblemReport): boolean =>
      stored.some((each) => each.input === problem.failure.input || isRemainder(problem.stored ?? {}, each)) ||
      (cases.size > 0
        ? caseIdsOf(problem).some((id) => cases.has(id) && failsAsBefore(id))
        : Object.hasOwn(problem.breaks, rule) || problem.needs.includes(rule));
    const heirs = new Set(problems.filter(isHeir).map((problem) => problem.rule));
    for (const heir of heirs) reasons.set(heir, [...new Set([reasons.get(heir), reason])].filter(Boolean).join(' '));
    if (heirs.size === 0 && !(stored.length > 0 && stored.every(isFixed))) reasons.set(rule, reason);
  }
  return Object.fromEntries([...reasons].map(([rule, reason]) => [rule, { reason }]));
}

export interface BaselineChange {
  readonly fixed: readonly ListedProblem[];
  /** No longer listed, though the run has not shown that their cases are right. */
  readonly unconfirmed: readonly ListedProblem[];
  readonly added: readonly ListedProblem[];
  readonly remaining: number;
  /** Of the cases that both runs had: how many are now right, fail newly or in another way, or are no longer answered. */
  readonly casesFixed: number;
  readonly casesAdded: number;
  readonly casesUnchecked: number;
}

/** What an update did. A problem may remain though another input shows it. */
export function changeBetween(before: Baseline, after: Baseline, results: Results): BaselineChange {
  const gone = listedProblemsOf(before).filter(({ stored }) => stored.input);
  let added = listedProblemsOf(after);
  const total = added.length;
  const isRemainder = remaindersIn(results, before);
  const tests: ((now: ListedProblem, then: ListedProblem) => boolean)[] = [
    (now, then) => now.stored.input === then.stored.input,
    (now, then) => now.stored.case === then.stored.case,
    (now, then) => now.rule === then.rule && isDeepStrictEqual(now.stored.needs, then.stored.needs),
    (now, then) => isRemainder(now.stored, then.stored),
  ];
  for (const isSame of tests) {
    added = added.filter((problem) => {
      const index = gone.findIndex((other) => isSame(problem, other));
      return index < 0 || gone.splice(index, 1).length === 0;
    });
  }
  const [isFixed, isRight, hasSameInput] = [fixedIn(results, before), rightIn(results), sameInputs(before, results)];
  const linesIn = ({ outcomes }: Baseline): Map<string, string> =>
    new Map([...readOutcomes(outcomes)].filter(([id]) => hasSameInput(id)));
  const [then, now] = [linesIn(before), linesIn(after)];
  const changed = [...now].filter(([id, outcome]) => then.get(id) !== outcome).map(([, outcome]) => outcome);
  return {
    fixed: gone.filter(({ stored }) => isFixed(stored)),
    unconfirmed: gone.filter(({ stored }) => !isFixed(stored)),
    ...{ added, remaining: total - added.length },
    casesFixed: [...then.keys()].filter((id) => !now.has(id) && isRight(id)).length,
    casesAdded: changed.filter(isFailing).length,
    casesUnchecked: changed.filter((outcome) => !isFailing(outcome)).length,
  };
}
