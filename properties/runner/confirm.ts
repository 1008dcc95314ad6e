import type { Request } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { gaveNoAnswer, hasPassed, isAsGrave, type Failure, type TrialResult } from '../answers/trial-result.js';
import { outcomeOf, VARIES } from '../report/outcomes.js';
import type { Compared } from './compare.js';
import { Problem } from './problem.js';
import type { Run } from './run.js';
import type { FailedCase } from './trial.js';

/** Failures can spoil each other too, so each lot gets a process of its own. */
const LOT = 512;
/** Each try at a sequence takes a new process. */
const MAX_TRIES = 60;

export interface Confirmed extends Compared {
  /** Cases that failed after earlier requests, and pass without them. */
  readonly spoilt: readonly FailedCase[];
}

/** Step 3: sends the new failures to a fresh process. Those that pass there were spoilt by earlier requests. */
export async function confirm({ failures, crashes }: Compared, { examiner }: Run): Promise<Confirmed> {
  const doubtful = failures.filter(isDoubtful);
  const second = new Map<FailedCase, TrialResult>();
  for (let start = 0; start < doubtful.length; start += LOT) {
    await examiner.restart();
    const lot = doubtful.slice(start, start + LOT);
    await Promise.all(lot.map(async (failure) => second.set(failure, await examiner.retry(failure))));
  }

  const [confirmed, spoilt]: [FailedCase[], FailedCase[]] = [[], []];
  for (const failure of failures) {
    const result = second.get(failure);
    const other = result?.failure;
    if ((result && hasPassed(result)) || failure.listed?.rule === REPEATABLE_RULE) spoilt.push(failure);
    else if (!other || outcomeOf(other) === failure.outcome) confirmed.push(failure);
    else confirmed.push({ ...failure, ...other, outcome: VARIES });
  }
  return { failures: confirmed, spoilt, crashes };
}

/** A case that gave no answer, or leaked, was confirmed as it was judged. */
function isDoubtful(failure: FailedCase): boolean {
  return failure.status !== 'known' && !gaveNoAnswer(failure) && !failure.effortOfAsking && !failure.origin.varies;
}

/** Whether it fails in the same way as the first request of a process. */
export async function failsAlone(failure: FailedCase, { examiner }: Run): Promise<boolean> {
  if (!isDoubtful(failure) || failure.outcome === VARIES) return true;
  const again = (await examiner.retryAfter([], failure)).failure;
  return !!again && outcomeOf(again) === outcomeOf(failure);
}

/** The spoilt cases as one problem, or two if the baseline knows only some. The crashes are another. */
export async function problemsOfEarlierRequests({ spoilt, crashes }: Confirmed, run: Run): Promise<Problem[]> {
  const { hasState, isInSameOrder } = run.gate;
  const isKnown = ({ status, difference }: FailedCase): boolean =>
    status === 'known' || (hasState && !(difference && isInSameOrder));
  const groups = [spoilt.filter(isKnown), spoilt.filter((failure) => !isKnown(failure)), crashes];
  const problems: Problem[] = [];
  for (const [index, failures] of groups.entries()) {
    const lead = failures.find(({ status }) => status === 'new') ?? failures[0];
    if (!lead) continue;
    const problem = new Problem(REPEATABLE_RULE, lead, lead.input.marks.parts, index === 0 ? 'known' : lead.status);
    for (const failure of failures) problem.add(failure);
    problem.earlier = await shortestSequence(lead, run);
    if (failures === crashes) problem.crashes = failures.length;
    else if (index === 0)
      problem.stored = failures.find(({ listed }) => listed?.rule === REPEATABLE_RULE)?.listed?.stored;
    else problem.isFollowOn = hasState;
    problems.push(problem);
  }
  return problems;
}

/** Drops halves of the earlier requests, then quarters and so on, while a new process still fails the case after the rest. */
async function shortestSequence(failure: Failure, { examiner }: Run): Promise<readonly Request[]> {
  let tries = 0;
  const failsAfter = async (earlier: readonly Request[]): Promise<boolean> => {
    const found = tries++ < MAX_TRIES && (await examiner.retryAfter(earlier, failure)).failure;
    return !!found && isAsGrave(found, failure);
  };
  let sequence = failure.earlier();
  if (!(await failsAfter(sequence))) return [];
  for (let size = sequence.length; size > 1;) {
    size = Math.ceil(size / 2);
    for (let start = 0; start < sequence.length;) {
      const shorter = sequence.toSpliced(start, size);
      if (shorter.length > 0 && (await failsAfter(shorter))) sequence = shorter;
      else start += size;
    }
  }
  return sequence;
}
