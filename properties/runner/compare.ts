import { entryPointOf } from '../../vectors/entry-points.js';
import { EDITION, REPEATABLE_RULE, USER_RULE } from '../../vectors/rules.js';
import { inputText } from '../answers/failure-text.js';
import { gaveNoAnswer, viaOf } from '../answers/trial-result.js';
import { Gate, type ListedProblem } from '../report/gate.js';
import { mayHaveWithheld } from '../report/older-formats.js';
import { LEAK, NO_ANSWER, outcomeOf, VARIES } from '../report/outcomes.js';
import type { Judged } from './judge.js';
import { failingCaseOf, hasPart, type FailedCase } from './trial.js';

export interface Compared {
  /** Each with its status. */
  readonly failures: readonly FailedCase[];
  /** The crashes that no case alone causes, all with one status. */
  readonly crashes: readonly FailedCase[];
}

/** Step 2: tells the failures that the baseline knows from the new ones. It sends no request. */
export function compare({ failures, crashes, mended, tally }: Judged, gate: Gate): Compared {
  const listed = gate.problems.filter((problem) => !mended.has(problem));
  const counting = crashes.filter(({ origin }) => origin.edition <= gate.edition);
  const isAllowed = ({ length }: readonly FailedCase[]): boolean => gate.allowsCrashes(length, tally.cases);
  const status = isAllowed(crashes) ? 'known' : isAllowed(counting) ? 'newer' : 'new';
  return {
    failures: failures.map((failure) => compared(failure, gate, listed)),
    crashes: crashes.map((crash) => ({ ...crash, status })),
  };
}

/** A fixed case is known by its line in the baseline, and any other case by matching one of its problems. */
export function compared(failure: FailedCase, gate: Gate, problems = gate.problems): FailedCase {
  const { origin, input, mismatch } = failure;
  const standing = gate.standingOf(failingCaseOf(failure));
  const isAccepted = gate.acceptedRules.some(
    (rule) => input.marks.rules.has(rule) || rule === origin.rule || rule === mismatch.rule,
  );
  if (!isAccepted && (standing === 'regressed' || standing === 'changed')) {
    const isNewlySent = standing === 'regressed' && gate.edition < EDITION && wasWithheld(failure, gate);
    if (!isNewlySent) return { ...failure, status: 'new', difference: standing };
  }
  const matching = [origin.replays ?? [], problems].flat().filter((problem) => matches(failure, problem));
  // A bug that depends on earlier requests needs little, so it comes last.
  const listed = matching.find(({ rule }) => rule !== REPEATABLE_RULE) ?? matching[0];
  const isKnown = standing === 'listed' || isAccepted || listed;
  const status = isKnown ? 'known' : gate.statusOfUnknown(standing === 'regressed' ? EDITION : origin.edition);
  return { ...failure, status, listed };
}

/** Whether the case goes by one of the problem's calls, and has everything that the problem needs. */
export function matches(failure: FailedCase, { stored }: ListedProblem): boolean {
  const { needs, via, answer, crashes } = stored;
  // Only its own vector can judge such a case, so it says nothing of any other.
  if (needs?.includes(USER_RULE.id)) return stored.input === inputText(failure) && answer === outcomeOf(failure);
  const kind = costlyKindOf(outcomeOf(failure));
  if (!needs || crashes || (answer !== VARIES && kind !== costlyKindOf(answer))) return false;
  const op = stored.requests?.at(-1)?.op ?? failure.input.testCase.op;
  const isItsCall = !via || (!!kind && needs.length > 0) || via.includes(viaOf(failure.input.marks));
  return op === failure.input.testCase.op && isItsCall && needs.every((need) => hasPart(failure, need));
}

/** A crash or a leak is not tried by every call, so it stands for all of them. */
function costlyKindOf(outcome: string | undefined): string | undefined {
  return [NO_ANSWER, LEAK].find((kind) => kind === outcome);
}

function wasWithheld(failure: FailedCase, gate: Gate): boolean {
  const entryPoint = entryPointOf(viaOf(failure.input.marks));
  return gate.problems.some(
    ({ stored }) =>
      mayHaveWithheld(stored, entryPoint, gaveNoAnswer(failure)) &&
      stored.needs?.every((need) => hasPart(failure, need)),
  );
}
