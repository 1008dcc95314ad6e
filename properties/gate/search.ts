import type { Via } from '../../vectors/calls.js';
import { USER_RULE } from '../../vectors/rules.js';
import { listedProblemsOf, type Baseline, type ListedProblem, type StoredProblem } from './baseline.js';
import { LEAK, NO_ANSWER, VARIES } from './outcomes.js';
import { kindOf, partsOf, type CaseResult } from './results.js';

// Whether a failure looks like a stored problem. This is a guess, so it decides only for the cases of a search.

/** All that a problem needs if its cases pass in a fresh process. */
export const EARLIER_REQUESTS = 'earlier requests';

/** What of a failure is compared with a stored problem. */
export interface Likeness {
  readonly parts: readonly string[];
  readonly outcome?: string;
  readonly op?: string;
  /** The calls by which it fails. Absent where that is not known. */
  readonly via?: readonly Via[];
}

/** Whether a problem of this run, whose smallest case has these parts, is one that the baseline lists. */
export function isListed(found: StoredProblem, parts: readonly string[], baseline: Baseline | undefined): boolean {
  if (isOfChanceCrashes(found)) return false;
  const { input, answer, needs = [] } = found;
  const likeness = { ...found, parts: [...parts, ...needs], outcome: answer };
  // One that needs nothing that has a name would cover every failure, so it covers only its own input.
  return listedProblemsOf(baseline).some(
    ({ stored }) =>
      (stored.input === input && stored.answer === answer) ||
      (!!stored.needs?.length && hasAllNeedsOf(stored, likeness)),
  );
}

/** Says of a stored problem whether this case, as it was sent and without shrinking, has all that it needs. */
export function isLikeCase(entry: CaseResult): (problem: Pick<ListedProblem, 'stored'>) => boolean {
  const { outcome, via } = entry;
  const parts = partsOf(entry);
  const likeness = { parts, outcome, op: parts.includes('encode') ? 'encode' : 'decode', via: via && [via] };
  return ({ stored }) => hasAllNeedsOf(stored, likeness);
}

export function hasAllNeedsOf(stored: StoredProblem, { parts, outcome, op, via }: Likeness): boolean {
  const { needs, answer } = stored;
  if (!needs || isOfChanceCrashes(stored)) return false;
  // A bug that depends on earlier requests explains only failures that pass in a fresh process, and it explains them all.
  if ([needs, parts].some((each) => each.includes(EARLIER_REQUESTS)))
    return [needs, parts].every((each) => each.includes(EARLIER_REQUESTS));
  // Only its own vector can judge such a case, so it says nothing of any other.
  if (needs.includes(USER_RULE.id)) return false;
  const kind = costlyKindOf(outcome);
  if (answer !== VARIES && outcome !== undefined && kind !== costlyKindOf(answer)) return false;
  // A crash or a leak is not tried by every call, so it stands for all of them.
  const sharesCall =
    !via || !stored.via || (!!kind && needs.length > 0) || via.some((each) => stored.via?.includes(each));
  return (!op || !stored.op || op === stored.op) && sharesCall && needs.every((need) => parts.includes(need));
}

/** Only the baseline's number of crashes speaks of these. */
export function isOfChanceCrashes(problem: StoredProblem): boolean {
  return kindOf(problem.case ?? '') === 'crash';
}

/** Whether the problem makes the answers of a run depend on their order. */
export function dependsOnOrder(problem: StoredProblem): boolean {
  return !isOfChanceCrashes(problem) && !!problem.needs?.includes(EARLIER_REQUESTS);
}

function costlyKindOf(outcome: string | undefined): string | undefined {
  return [NO_ANSWER, LEAK].find((kind) => kind === outcome);
}
