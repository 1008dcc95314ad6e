import { isCostly, viaOf, type Failure } from '../answers/trial-result.js';
import { sizeOf } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { StoredProblem } from '../gate/baseline.js';
import { hasAllNeedsOf } from '../gate/search.js';
import { shrink, type Probe } from './shrink.js';
import type { FailedTrial } from './trial.js';

// The code as it was can't be asked. So only a case that the baseline has is sure to have had another answer, and any case
// near it has to keep clear of the old bugs.

/** A case of up to this size is shown as it was sent. */
const SMALL = 80;

export interface Change {
  readonly oldProblems: readonly StoredProblem[];
  /** The failures of this run whose cases failed before too. */
  readonly oldFailures: readonly FailedTrial[];
}

/** The probe, but for the cases that have all that an old problem needs, where the lead does not. */
export function clearOfOldBugs({ ask, mayFailOtherwise }: Probe, lead: FailedTrial, { oldProblems }: Change): Probe {
  const isHeldBy = (problem: StoredProblem, { testCase, marks }: MarkedCase): boolean =>
    hasAllNeedsOf(problem, { parts: marks.parts, op: testCase.op, via: [viaOf(marks)], outcome: lead.outcome });
  const others = oldProblems.filter((problem) => !isHeldBy(problem, lead.input));
  return {
    ask,
    mayFailOtherwise: (input) => mayFailOtherwise(input) || others.some((problem) => isHeldBy(problem, input)),
  };
}

/** Shrinks only to cases that keep the lead's symptom, and only if no old failure has that. One crash looks like any other. */
export async function shrinkChange(lead: FailedTrial, probe: Probe, { oldFailures }: Change): Promise<Failure> {
  const isAlike = (failure: Failure): boolean => symptomOf(failure) === symptomOf(lead);
  if (sizeOf(lead.input.testCase) <= SMALL || isCostly(lead) || oldFailures.some(isAlike)) return lead;
  const ask: Probe['ask'] = (input) => probe.ask(input).then((found) => (found && isAlike(found) ? found : undefined));
  return shrink(lead, { ...probe, ask });
}

/** What comes out wrong, wherever in the case that is. */
function symptomOf({ answer, mismatch }: Failure): string {
  if (answer.kind === 'error') return `${answer.className} ${answer.message ?? ''}`;
  return mismatch.difference?.[1] ?? mismatch.explanation;
}
