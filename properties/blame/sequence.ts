import { writeRequest, type Request } from '../../vectors/exchange.js';
import { caseOf, requestOf } from '../cases/case.js';
import { gaveNoAnswer, type Failure } from '../answers/trial-result.js';
import { markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { simplerCases } from '../generators/shrinking/simpler-cases.js';
import type { Experiments } from './experiments.js';
import { findNeeds } from './needs.js';
import { isAsGrave, shrink } from '../runner/shrink.js';

const MAX_CULPRITS = 3;
/** Each try takes a new process. */
const MAX_TRIES_A_REQUEST = 40;
const EFFORT_OF_RESTART = 100;

export interface SmallestSequence {
  readonly failure: Failure;
  readonly earlier: readonly Request[];
  readonly needs: readonly string[];
}

/** For a case that fails after other requests, and not on a new process. Undefined if no requests bring it back. */
export async function smallestSequence(
  failure: Failure,
  experiments: Experiments,
): Promise<SmallestSequence | undefined> {
  const earlier = await shortestSequence(failure, experiments);
  // A crash that needs earlier requests hangs on the layout of memory, which any change upsets.
  if (!earlier || failure.standsAlone || gaveNoAnswer(failure)) return earlier && { failure, earlier, needs: [] };
  const ask = async (other: MarkedCase): Promise<Failure | undefined> => {
    const found = (await experiments.askAfter(earlier, failure, other)).failure;
    return found && !(await experiments.askAfter([], failure, other)).failure ? found : undefined;
  };
  const options = { ...experiments.on(failure), ask, effortOfAsking: EFFORT_OF_RESTART };
  const small = await shrink(failure, options);
  const needs = await findNeeds(small, options, experiments.vectors.commonness);
  return { failure: small, earlier: await simplerSequence(earlier, small, experiments), needs: needs.slice(0, 1) };
}

/** A failure of another gravity may be another bug's. */
async function failsAsGravelyAfter(
  earlier: readonly Request[],
  failure: Failure,
  experiments: Experiments,
): Promise<boolean> {
  const found = (await experiments.askAfter(earlier, failure, failure.input)).failure;
  return found !== undefined && isAsGrave(found, failure);
}

/** The fewest earlier requests after which a new process fails the case. Undefined if none make it. */
async function shortestSequence(failure: Failure, experiments: Experiments): Promise<readonly Request[] | undefined> {
  const failsAfter = (earlier: readonly Request[]): Promise<boolean> =>
    failsAsGravelyAfter(earlier, failure, experiments);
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
async function simplerSequence(
  earlier: readonly Request[],
  failure: Failure,
  experiments: Experiments,
): Promise<readonly Request[]> {
  const { examiner } = experiments;
  let simplest = earlier;
  for (const [index, request] of earlier.length <= MAX_CULPRITS ? earlier.entries() : []) {
    const limits = examiner.calls.limitsOf(request.via ?? examiner.calls.primary);
    let candidates = simplerCases(caseOf(request));
    for (let tries = 0, next = candidates.next(); !next.done && tries < MAX_TRIES_A_REQUEST; next = candidates.next()) {
      if (markCase(next.value, limits).marks.offLimits.size > 0) continue;
      const attempt = simplest.with(index, requestOf(next.value, request.via));
      tries++;
      if (!(await failsAsGravelyAfter(attempt, failure, experiments))) continue;
      simplest = attempt;
      candidates = simplerCases(next.value);
    }
  }
  return simplest;
}
