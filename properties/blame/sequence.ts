import { writeRequest, type Request } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { caseOf, requestOf } from '../cases/case.js';
import { viaOf, type Failure } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import { markCase, type MarkedCase } from '../marks/mark-case.js';
import { simplerCases } from '../shrinking/simpler-cases.js';
import type { Experiments } from './experiments.js';
import { findNeeds } from './needs.js';
import type { Problem } from './problem.js';
import { isAsGrave, shrink } from './shrink.js';
import type { VectorIndex } from './vector-index.js';

const MAX_CULPRITS = 3;
/** Each try takes a new process. */
const MAX_TRIES_A_REQUEST = 40;
const EFFORT_OF_RESTART = 100;

/**
 * The problem of a case that fails after other requests, and not on a new process. Each search takes many new
 * processes, so failures that go the same way, as gravely and as lastingly, share one problem.
 */
export async function sequenceProblem(
  failure: Failure,
  origin: Origin,
  lasts: boolean,
  experiments: Experiments,
  vectors: VectorIndex,
): Promise<Problem | undefined> {
  const { answer, input } = failure;
  if (answer.kind === 'breakdown') experiments.budget.spend(answer, true);
  const isAlike = ({ sequence, failure: other }: Problem): boolean =>
    !!sequence &&
    isAsGrave(other, failure) &&
    (answer.kind === 'breakdown' ||
      sequence.earlier.length === 0 ||
      (sequence.lasts === lasts && other.request.op === failure.request.op));
  const known = experiments.problems.find(isAlike);
  if (known) return known;
  const shortest = await shortestSequence(failure, experiments);
  // A timeout that doesn't come again is as likely the machine's doing as the adapter's.
  if (!shortest && answer.kind === 'breakdown' && answer.cause === 'hang') return undefined;
  let [small, earlier, needs] = [failure, shortest ?? [], [] as string[]];
  // A crash that needs earlier requests hangs on the layout of memory, which any change upsets.
  if (shortest && !failure.standsAlone && answer.kind !== 'breakdown') {
    const ask = async (other: MarkedCase): Promise<Failure | undefined> => {
      const found = await experiments.askAfter(earlier, other, failure);
      return found && !(await experiments.askAfter([], other, failure)) ? found : undefined;
    };
    const options = { ...experiments.on(failure), ask, effortOfAsking: EFFORT_OF_RESTART };
    small = await shrink(failure, options);
    earlier = await simplerSequence(earlier, small, experiments);
    needs = (await findNeeds(small, options, vectors.commonness)).slice(0, 1);
  }
  await experiments.examiner.restart();
  const textOf = (request: Request | undefined): string => JSON.stringify(request && writeRequest(request));
  const twin = experiments.problems.find(
    (other) =>
      other.sequence &&
      ((textOf(other.failure.request) === textOf(small.request) && isAsGrave(other.failure, small)) ||
        textOf(other.sequence.earlier.at(-1)) === textOf(earlier.at(-1))),
  );
  const problem: Problem = {
    rule: REPEATABLE_RULE,
    failure: small,
    origin,
    needs,
    failsVia: new Set([viaOf(input.marks)]),
    passesVia: new Set(),
    sequence: { earlier, lasts },
    variantOf: twin?.variantOf ?? twin,
  };
  experiments.problems.push(problem);
  return problem;
}

/** A failure of another gravity may be another bug's. */
async function failsAsGravelyAfter(
  earlier: readonly Request[],
  failure: Failure,
  experiments: Experiments,
): Promise<boolean> {
  const found = await experiments.askAfter(earlier, failure.input, failure);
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
