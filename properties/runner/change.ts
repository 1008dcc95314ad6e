import { viaOf, type Failure } from '../answers/trial-result.js';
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

/** Shrinks only to cases that keep a symptom of the lead which no old failure has. */
export async function shrinkChange(lead: FailedTrial, probe: Probe, { oldFailures }: Change): Promise<Failure> {
  if (sizeOf(lead.input.testCase) <= SMALL) return lead;
  const tellingOf = [kindOfSymptom, symptomOf].find((of) => !oldFailures.map(of).includes(of(lead)));
  if (!tellingOf) return lead;
  const ask: Probe['ask'] = async (input) => {
    const found = await probe.ask(input);
    return found && tellingOf(found) === tellingOf(lead) ? found : undefined;
  };
  return shrink(lead, { ...probe, ask });
}

/** What comes out wrong, wherever in the case that is. */
function symptomOf({ answer, mismatch }: Failure): string {
  if (answer.kind === 'error') return `${answer.className} ${answer.message ?? ''}`;
  return mismatch.difference?.[1] ?? mismatch.explanation;
}

/** The same without the texts and the numbers, so that those may shrink too. */
function kindOfSymptom(failure: Failure): string {
  return symptomOf(failure).replace(/"[^"]*"|'[^']*'|[-\d., ]/g, '');
}
