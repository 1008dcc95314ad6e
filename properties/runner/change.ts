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
export function clearOfOldBugs(probe: Probe, lead: FailedTrial, { oldProblems }: Change): Probe {
  const others = oldProblems.filter((problem) => !mayFail(problem, lead.input, lead));
  return avoiding(probe, (input) => others.some((problem) => mayFail(problem, input, lead)));
}

/** Shrinks only to cases that are like no old problem, and keep a symptom of the lead that no old failure has. */
export async function shrinkChange(
  lead: FailedTrial,
  probe: Probe,
  { oldProblems, oldFailures }: Change,
): Promise<Failure> {
  if (sizeOf(lead.input.testCase) <= SMALL) return lead;
  const others = oldFailures.filter(({ request }) => request.op === lead.request.op);
  const tellingOf = [kindOfSymptom, symptomOf].find((of) => !others.map(of).includes(of(lead)));
  if (!tellingOf) return lead;
  const ask: Probe['ask'] = async (input) => {
    const found = await probe.ask(input);
    return found && tellingOf(found) === tellingOf(lead) ? found : undefined;
  };
  const isLikeOld = (input: MarkedCase): boolean => oldProblems.some((problem) => mayFail(problem, input, lead));
  return shrink(lead, avoiding({ ...probe, ask }, isLikeOld));
}

/** What goes wrong, wherever in the case that is. */
function symptomOf({ answer, mismatch }: Failure): string {
  if (answer.kind === 'error') return `${answer.className} ${answer.message ?? ''}`;
  return mismatch.difference?.join(' as ') ?? mismatch.explanation;
}

/** The same without the texts and the numbers, so that those may shrink too. */
function kindOfSymptom(failure: Failure): string {
  return symptomOf(failure).replace(/"[^"]*"|'[^']*'|[-\d., ]/g, '');
}

/** A law may fail at a later request than its case, so the failure is looked at too. */
function avoiding({ ask, mayFailOtherwise }: Probe, isAvoided: (input: MarkedCase) => boolean): Probe {
  return {
    ask: (input) => ask(input).then((found) => (found && !isAvoided(found.input) ? found : undefined)),
    mayFailOtherwise: (input) => mayFailOtherwise(input) || isAvoided(input),
  };
}

function mayFail(problem: StoredProblem, { testCase, marks }: MarkedCase, { outcome }: FailedTrial): boolean {
  return hasAllNeedsOf(problem, { parts: marks.parts, op: testCase.op, via: [viaOf(marks)], outcome });
}
