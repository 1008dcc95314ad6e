import type { Request } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { isAsGrave, viaOf, type Failure } from '../answers/trial-result.js';
import { EARLIER_REQUESTS } from '../gate/search.js';
import { Problem } from './problem.js';
import type { Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** Each try at a sequence takes a new process. */
const MAX_TRIES = 60;
/** How many requests the tries may take. A gate spends little on a problem that it knows. */
const BUDGET = { new: 200_000, known: 4000 };
/** The cause is most often among the latest requests. */
const RECENT = 2048;

/** One problem for all the failures that pass in a fresh process, shown by the first with a short sequence before it. */
export async function problemOfEarlierRequests(
  failures: readonly FailedTrial[],
  run: Run,
  { isKnown = false } = {},
): Promise<Problem[]> {
  const [first] = failures;
  if (!first) return [];
  const problem = new Problem(REPEATABLE_RULE, first, [EARLIER_REQUESTS]);
  problem.failures = [...failures];
  for (const { input } of failures) problem.via.add(viaOf(input.marks));
  problem.earlier = await shortestSequence(first, isKnown ? BUDGET.known : BUDGET.new, run);
  return [problem];
}

/** Drops halves of the earlier requests, then quarters and so on, while a new process still fails the case after the rest. */
async function shortestSequence(failure: Failure, budget: number, { examiner }: Run): Promise<readonly Request[]> {
  const spent = { tries: 0, requests: 0 };
  const failsAfter = async (earlier: readonly Request[]): Promise<boolean> => {
    if (spent.tries++ >= MAX_TRIES || spent.requests + earlier.length > budget) return false;
    spent.requests += earlier.length;
    const found = (await examiner.retryAfter(earlier, failure)).failure;
    return !!found && isAsGrave(found, failure);
  };
  const all = failure.earlier();
  let sequence: readonly Request[] = all.slice(-RECENT);
  if (!(await failsAfter(sequence))) {
    if (all.length <= RECENT || !(await failsAfter(all))) return [];
    sequence = all;
  }
  for (let size = sequence.length; size > 1 && spent.tries < MAX_TRIES;) {
    size = Math.ceil(size / 2);
    for (let start = 0; start < sequence.length && spent.tries < MAX_TRIES;) {
      const shorter = sequence.toSpliced(start, size);
      if (shorter.length > 0 && (await failsAfter(shorter))) sequence = shorter;
      else start += size;
    }
  }
  return sequence;
}
