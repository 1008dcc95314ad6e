import type { Via } from '../../vectors/calls.js';
import { USER_RULE } from '../../vectors/rules.js';
import { EARLIER_REQUESTS, type StoredProblem } from './baseline.js';
import { LEAK, NO_ANSWER, VARIES } from './outcomes.js';
import type { ProblemReport } from '../report/report.js';
import { partsOf, type CaseResult } from './results.js';

// Whether a failure looks like a stored problem. This is a guess, so it is used only for cases that a baseline never had.

/** What of a failure is compared with a stored problem. */
export interface Likeness {
  readonly parts: readonly string[];
  readonly outcome?: string;
  readonly op?: string;
  /** The calls by which it fails. Absent where that is not known. */
  readonly via?: readonly Via[];
}

/** A stored problem that needs nothing that has a name would cover every failure, so it covers only its own input. */
export function isLikeStored(
  { parts = [], needs, stored: [own] = [], failure }: ProblemReport,
  stored: StoredProblem,
): boolean {
  if (stored.input !== undefined && stored.input === failure.input && stored.answer === own?.answer) return true;
  const likeness = { parts: [...parts, ...needs], outcome: own?.answer, op: own?.op, via: own?.via };
  return !!stored.needs?.length && hasAllNeedsOf(stored, likeness);
}

/** Of a case as it was sent, without shrinking. */
export function likenessOfCase(entry: CaseResult): Likeness {
  const { outcome, via } = entry;
  const parts = partsOf(entry);
  return { parts, outcome, op: parts.includes('encode') ? 'encode' : 'decode', via: via && [via] };
}

export function hasAllNeedsOf(stored: StoredProblem, { parts, outcome, op, via }: Likeness): boolean {
  const { needs, answer, crashes } = stored;
  if (!needs || crashes) return false;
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

function costlyKindOf(outcome: string | undefined): string | undefined {
  return [NO_ANSWER, LEAK].find((kind) => kind === outcome);
}
