import type { Request } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { isAsGrave, viaOf, type Failure } from '../answers/trial-result.js';
import { EARLIER_REQUESTS } from '../report/baseline.js';
import { Problem } from './problem.js';
import type { Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** Each try at a sequence takes a new process. */
const MAX_TRIES = 60;
const MAX_REQUESTS = 200_000;
/** The cause is most often among the latest requests. A gate looks no further for one that it knows. */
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
  problem.earlier = await shortestSequence(first, first.earlier().slice(isKnown ? -RECENT : 0), run);
  return [problem];
}

/** The same for the crashes that no case alone causes. */
export async function problemOfCrashes(
  crashes: readonly FailedTrial[],
  run: Run,
  { isKnown = false } = {},
): Promise<Problem[]> {
  const problems = await problemOfEarlierRequests(crashes, run, { isKnown });
  for (const problem of problems) problem.crashes = crashes.length;
  return problems;
}

/** Drops halves of the earlier requests, then quarters and so on, while a new process still fails the case after the rest. */
async function shortestSequence(
  failure: Failure,
  all: readonly Request[],
  { examiner }: Run,
): Promise<readonly Request[]> {
  const spent = { tries: 0, requests: 0 };
  const failsAfter = async (earlier: readonly Request[]): Promise<boolean> => {
    if (spent.tries++ >= MAX_TRIES || spent.requests > MAX_REQUESTS) return false;
    spent.requests += earlier.length;
    const found = (await examiner.retryAfter(earlier, failure)).failure;
    return !!found && isAsGrave(found, failure);
  };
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
