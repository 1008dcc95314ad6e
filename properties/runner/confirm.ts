import { hasPassed, isCostly, type TrialResult } from '../answers/trial-result.js';
import { VARIES } from '../gate/outcomes.js';
import type { Recorder } from './recorder.js';
import type { Run } from './run.js';
import { outcomeOf, type FailedTrial } from './trial.js';

/** Failures can change each other's answers too, so each lot gets a process of its own. */
const LOT = 512;

export interface Confirmed {
  /** The cases that fail in a fresh process too. */
  readonly failures: readonly FailedTrial[];
  /** Those that pass there, and so failed because of earlier requests. */
  readonly afterOthers: readonly FailedTrial[];
}

/** Sends the failures to a fresh process, so that no rule is blamed for what earlier requests did. */
export async function confirm(recorder: Recorder, run: Run): Promise<Confirmed> {
  const doubtful = recorder.failures.filter(isDoubtful);
  const second = new Map<FailedTrial, TrialResult>();
  const varying = new Set<FailedTrial>();
  for (let start = 0; start < doubtful.length; start += LOT) {
    const lot = doubtful.slice(start, start + LOT);
    const results = await askAfresh(lot, run);
    // Earlier requests may have made the first difference. Only chance makes one between two equal lots.
    const isAlike = lot.every((failure) => [undefined, failure.outcome].includes(outcomeIn(results.get(failure))));
    const again = isAlike ? results : await askAfresh(lot, run);
    for (const [failure, result] of results) {
      second.set(failure, result);
      if (result.failure && outcomeIn(result) !== outcomeIn(again.get(failure))) varying.add(failure);
    }
  }
  for (const { origin } of varying) recorder.amend(origin.id, () => ({ outcome: VARIES }));

  const [failures, afterOthers]: [FailedTrial[], FailedTrial[]] = [[], []];
  for (const failure of recorder.failures) {
    const result = second.get(failure);
    if (result && hasPassed(result)) afterOthers.push(failure);
    else failures.push({ ...failure, ...result?.failure, ...(varying.has(failure) && { outcome: VARIES }) });
  }
  return { failures, afterOthers };
}

async function askAfresh(lot: readonly FailedTrial[], { examiner }: Run): Promise<Map<FailedTrial, TrialResult>> {
  await examiner.restart();
  return new Map(await Promise.all(lot.map(async (failure) => [failure, await examiner.retry(failure)] as const)));
}

function outcomeIn(result: TrialResult | undefined): string | undefined {
  return result?.failure && outcomeOf(result.failure);
}

/** A case that gave no answer, or leaked, was confirmed as it was judged. */
function isDoubtful(failure: FailedTrial): boolean {
  return !isCostly(failure) && !failure.origin.varies;
}

/** Whether it fails in the same way as the first request of a process. */
export async function failsAsFirstRequest(failure: FailedTrial, { examiner }: Run): Promise<boolean> {
  if (!isDoubtful(failure) || failure.outcome === VARIES) return true;
  return outcomeIn(await examiner.retryAfter([], failure)) === outcomeOf(failure);
}
