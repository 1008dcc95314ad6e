import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readRequest, writeRequest, type Request } from '../../vectors/exchange.js';
import { caseOf } from '../cases/case.js';
import type { Baseline, StoredProblem } from '../report/baseline.js';
import { NO_ANSWER, outcomeOf, VARIES } from '../report/outcomes.js';
import { viaOf, type Failure } from '../answers/trial-result.js';
import type { Trial } from '../runner/trial.js';
import { isSendable, markCase } from '../cases/marks/mark-case.js';
import { requestText } from '../show/exchange-text.js';
import { classesNamedIn } from '../show/reproducer.js';
import type { Experiments } from './experiments.js';
import { investigate } from './investigate.js';
import type { Problem } from '../runner/problem.js';
import { wayOfFailing, type StateProblems } from './state.js';

// Problems on their way into a baseline, and back out of it.

/** Longer requests would make the file unreadable. A fixed case brings such a problem back. */
const MAX_REQUESTS_LENGTH = 20_000;

export function storedForm(problem: Problem, { examiner }: Experiments): StoredProblem {
  const { failure, sequence, needs, spares, stored, origin } = problem;
  const via = [...new Set([...((stored && stored.via) || []), ...problem.failsVia])];
  if (stored && stored.input) return { ...stored, via };
  const all = [...(sequence?.earlier ?? []), failure.request];
  const isShort = JSON.stringify(all.map(writeRequest)).length <= MAX_REQUESTS_LENGTH;
  const hasOwnClasses = classesNamedIn(all, [], examiner.classes).some(({ name }) => !BUILT_IN_CLASSES.find(name));
  const canBeReplayed =
    !failure.standsAlone && !failure.isOfLaw && !hasOwnClasses && (isShort || origin.kind === 'law');
  return {
    input: inputOf(failure),
    answer: sequence ? wayOfFailing(failure) : problem.varies ? VARIES : outcomeOf(failure),
    ...{
      needs,
      via,
      spares,
      isVariant: problem.variantOf ? true : undefined,
      lasts: sequence?.lasts,
      crashes: sequence?.crashes,
    },
    requests: canBeReplayed ? all.map(writeRequest) : undefined,
    ...(stored && { ...stored, input: inputOf(failure) }),
  };
}

function inputOf({ request, input, shownAs }: Failure): string {
  return shownAs ?? requestText({ ...request, via: viaOf(input.marks) });
}

/** Replays the baseline's problems. Those that still fail explain other failures, and are not found again. */
export async function recall(
  failures: Baseline['failures'],
  judgeFor: (rule: string) => Trial['judge'] | undefined,
  experiments: Experiments,
  state: StateProblems,
): Promise<void> {
  for (const [rule, { problems = [] }] of Object.entries(failures)) {
    let variantOf: Problem | undefined;
    for (const stored of problems) {
      const retry = judgeFor(rule);
      if (!retry && stored.lasts === undefined) continue;
      const isOfState = stored.lasts !== undefined;
      const failure =
        retry && !(isOfState && stored.answer === NO_ANSWER) ? await replay(stored, retry, experiments) : undefined;
      experiments.hasState ||= isOfState && stored.answer !== NO_ANSWER;
      if (!stored.isVariant) variantOf = undefined;
      if (!failure && isOfState) state.dormant.push(stored);
      if (!failure) continue;
      const origin = { kind: 'baseline', name: rule, rule } as const;
      if (!stored.needs) {
        await investigate(
          { failure, origin, peers: experiments.stateless, isKnown: true, keepsCase: true },
          experiments,
        );
        continue;
      }
      const isKnown = isOfState || stored.answer === VARIES || stored.answer === outcomeOf(failure);
      const earlier = (stored.requests ?? []).slice(0, -1).map(readRequest);
      const problem: Problem = {
        ...{
          rule,
          failure,
          origin,
          isKnown,
          needs: stored.needs,
          spares: stored.spares,
          varies: stored.answer === VARIES,
        },
        ...(isKnown && { stored, variantOf }),
        failsVia: new Set(stored.via),
        sequence: isOfState ? { earlier, lasts: stored.lasts } : undefined,
      };
      experiments.problems.push(problem);
      variantOf ??= isKnown ? problem : undefined;
    }
  }
}

async function replay(
  stored: StoredProblem,
  retry: Trial['judge'],
  experiments: Experiments,
): Promise<Failure | undefined> {
  const { calls } = experiments.examiner;
  const asDeclared = (request: Request): Request => (calls.areNamed ? request : { ...request, via: undefined });
  const earlier = (stored.requests ?? []).map(readRequest).map(asDeclared);
  if (!earlier.every(({ via = calls.primary }) => calls.all.includes(via))) return undefined;
  const request = earlier.pop();
  const input = request && markCase(caseOf(request), calls.limitsOf(request.via ?? calls.primary));
  if (!input || !isSendable(input)) return undefined;
  const { failure } = earlier.length === 0 ? await experiments.ask({ retry }, input) : {};
  if (failure && (stored.answer ?? outcomeOf(failure)) === outcomeOf(failure)) return failure;
  return (await experiments.askAfter(earlier, { retry }, input)).failure;
}

/** The problem of a listed case whose requests the baseline could not keep. */
export function recognized(failure: Failure, origin: Trial['origin'], { failures }: Baseline): Problem | undefined {
  for (const [rule, { problems = [] }] of Object.entries(failures)) {
    const stored = problems.find(({ requests, input }) => !requests && input === inputOf(failure));
    if (stored?.needs && stored.lasts === undefined)
      return {
        rule,
        failure,
        origin,
        stored,
        isKnown: true,
        needs: stored.needs,
        spares: stored.spares,
        failsVia: new Set(stored.via),
      };
  }
  return undefined;
}
