import { writeRequest, type Request } from '../../vectors/exchange.js';
import { caseOf, requestOf } from '../cases/case.js';
import type { Examiner } from '../judge/examiner.js';
import type { Failure } from '../judge/trial-result.js';
import { markCase, type MarkedCase } from '../marks/mark-case.js';
import { simplerCases } from '../shrinking/simpler-cases.js';

const MAX_CULPRITS = 3;
/** Each try takes a new process. */
const MAX_TRIES_A_REQUEST = 40;

/** Asks the case of a new process, after these requests. */
export async function askAfter(earlier: readonly Request[], input: MarkedCase, failure: Failure, examiner: Examiner): Promise<Failure | undefined> {
  await examiner.restart();
  await examiner.replay(earlier);
  return (await failure.retry(input)).failure;
}

/** The fewest earlier requests after which a new process fails the case. Undefined if none make it. */
export async function shortestSequence(failure: Failure, examiner: Examiner): Promise<readonly Request[] | undefined> {
  const failsAfter = async (earlier: readonly Request[]): Promise<boolean> => !!(await askAfter(earlier, failure.input, failure, examiner));
  const history = failure.earlier();
  let recent: readonly Request[] = history.slice(-1);
  while (!(await failsAfter(recent))) {
    if (recent.length === history.length) return undefined;
    recent = history.slice(-4 * recent.length);
  }
  // Where harm adds up, one large request may do what many small ones did.
  const sizes = new Map(recent.map((request) => [request, JSON.stringify(writeRequest(request)).length]));
  const largestFirst = recent.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
  let rest = recent.length > 1 && (await failsAfter(largestFirst)) ? largestFirst : recent;
  let culprits: readonly Request[] = [];
  while (rest.length > 0 && culprits.length < MAX_CULPRITS) {
    let [passing, failing] = [0, rest.length];
    while (failing - passing > 1) {
      const middle = (passing + failing) >> 1;
      if (await failsAfter([...rest.slice(0, middle), ...culprits])) failing = middle;
      else passing = middle;
    }
    culprits = [...rest.slice(failing - 1, failing), ...culprits];
    rest = (await failsAfter(culprits)) ? [] : rest.slice(0, failing - 1);
  }
  return [...rest, ...culprits];
}

/** The same requests, each as simple as it can be while the case still fails after them. */
export async function simplerSequence(earlier: readonly Request[], failure: Failure, examiner: Examiner): Promise<readonly Request[]> {
  let simplest = earlier;
  for (const [index, request] of earlier.length <= MAX_CULPRITS ? earlier.entries() : []) {
    const limits = examiner.calls.limitsOf(request.via ?? examiner.calls.primary);
    let candidates = simplerCases(caseOf(request));
    for (let tries = 0, next = candidates.next(); !next.done && tries < MAX_TRIES_A_REQUEST; next = candidates.next()) {
      if (markCase(next.value, limits).marks.offLimits.size > 0) continue;
      const attempt = simplest.with(index, requestOf(next.value, request.via));
      tries++;
      if (!(await askAfter(attempt, failure.input, failure, examiner))) continue;
      simplest = attempt;
      candidates = simplerCases(next.value);
    }
  }
  return simplest;
}
