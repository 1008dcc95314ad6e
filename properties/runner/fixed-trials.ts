import type { Via } from '../../vectors/entry-points.js';
import { readRequest, type Outcome } from '../../vectors/exchange.js';
import { EDITION, findRule, RULES } from '../../vectors/rules.js';
import { someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf, sizeOf, type Case } from '../cases/case.js';
import { underOperators } from '../fixed-cases/operators.js';
import { thresholdCases } from '../fixed-cases/thresholds.js';
import type { Origin, Trial } from '../judge/trial.js';
import { isSendable, markCase } from '../marks/mark-case.js';
import type { Baseline } from '../report/baseline-file.js';
import { USER_VECTOR_PREFIX } from '../report/report.js';
import type { Run } from './run.js';

interface FixedCase {
  readonly origin: Origin;
  readonly testCase: Case;
  /** Without it, the reference says what is right. */
  readonly vector?: Vector;
  readonly vias: readonly Via[];
}

/** Runs the cases that no seed changes. Every shard runs them all, so all know the same problems. */
export async function runFixedCases(run: Run, builtIn: readonly Vector[]): Promise<void> {
  const { calls } = run.examiner;
  const { plan } = run;
  const restsOn = ({ origin }: FixedCase): string | undefined => findRule(origin.rule ?? '')?.restsOn;
  const vectors = smallestFirst(builtIn.map((vector) => fixedCaseOf(vector, 'vector', run)));
  const anyCall = { ...calls.limitsOf(calls.primary), via: undefined };
  for (const { testCase, origin } of vectors) run.vectorIndex.add(markCase(testCase, anyCall), origin.rule);
  await run.judgeAll(
    trialsOf(
      vectors.filter((each) => !restsOn(each)),
      run,
    ),
  );
  for (const { id, restsOn: base } of RULES) {
    if (!base || !run.blame.problems.some((problem) => run.ledger.accountOf(problem).breaks.has(base))) continue;
    calls.avoid(id);
    run.ledger.blocked.set(id, base);
  }
  await run.judgeAll(trialsOf(vectors.filter(restsOn), run));
  if (plan.differential && plan.thresholds) await run.judgeAll(trialsOf(derivedCases(vectors, run), run));
  if (plan.baseline) await replayBaseline(plan.baseline, run);
  await run.judgeAll(
    trialsOf(
      (plan.vectors?.vectors ?? []).map((vector) => fixedCaseOf(vector, 'user vector', run)),
      run,
    ),
  );
}

/** The plainest case of a bug is then the first that is met, and explains the others. */
function smallestFirst(cases: readonly FixedCase[]): FixedCase[] {
  const sizes = new Map(cases.map((each) => [each, sizeOf(each.testCase)]));
  return cases.toSorted((a, b) => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0));
}

function fixedCaseOf(vector: Vector, kind: Origin['kind'], { examiner: { calls } }: Run): FixedCase {
  const { request, id, rule, int64 } = vector;
  // A user's vector was written for one call, and may well say what the reference would not.
  const calling =
    kind === 'vector' || request.via ? calls.carrying(request.op) : calls.carrying(request.op).slice(0, 1);
  const dependsOnMode = (via: Via): boolean =>
    request.op === 'decode' && calls.int64Of(via) !== (int64 ?? calls.int64Of(via));
  const fits = (via: Via): boolean =>
    (request.via ? via === request.via || !calls.areNamed : true) &&
    !dependsOnMode(via) &&
    (request.op === 'decode' || !int64 || calls.int64Of(via) === int64);
  return { origin: { kind, name: id, rule }, testCase: caseOf(request), vector, vias: calling.filter(fits) };
}

function* derivedCases(vectors: readonly FixedCase[], { examiner: { calls } }: Run): Generator<FixedCase> {
  for (const { origin, testCase } of calls.all.includes('update') ? vectors : []) {
    const holdsObject =
      testCase.op === 'encode' && someValue(testCase.value, ({ kind }) => kind === 'object' || kind === 'enum');
    for (const [operator, wrapped] of holdsObject ? underOperators(testCase.value) : []) {
      yield {
        origin: { kind: 'vector', name: `${origin.name} under ${operator}` },
        testCase: wrapped,
        vias: ['update'],
      };
    }
  }
  for (const { id, rule, testCase, isForEveryCall } of thresholdCases()) {
    const vias = calls.carrying(testCase.op);
    yield { origin: { kind: 'vector', name: id, rule }, testCase, vias: isForEveryCall ? vias : vias.slice(0, 1) };
  }
}

function* trialsOf(cases: Iterable<FixedCase>, run: Run): Generator<Trial> {
  const { examiner } = run;
  let index = 0;
  for (const { origin, testCase, vector, vias } of cases) {
    for (const via of vias) {
      const input = markCase(testCase, examiner.calls.limitsOf(via));
      const isOwnCall = via === examiner.calls.primary;
      if (
        !isSendable(input) ||
        input.marks.limits.avoided.has(origin.rule ?? '') ||
        (!vector && input.marks.isUndecided)
      )
        continue;
      const golden: readonly Outcome[] | undefined = vector?.expected;
      const name = origin.kind === 'user vector' ? USER_VECTOR_PREFIX + origin.name : origin.name;
      yield {
        origin,
        input,
        judge: (marked) => (golden && marked === input ? examiner.tryVector(input, golden) : examiner.tryCase(marked)),
        edition: vector && isOwnCall ? (vector.since ?? 1) : EDITION,
        id: isOwnCall ? name : `${name} via ${via}`,
        ownRule: vector?.rule,
        isCounted: run.owns(index++),
      };
    }
  }
}

/** A failure that only generated cases show would come and go with the seed, so the baseline keeps its requests. */
async function replayBaseline({ failures }: Baseline, run: Run): Promise<void> {
  const { examiner } = run;
  const { calls } = examiner;
  for (const [rule, entry] of Object.entries(failures)) {
    for (const requests of [...(entry.case ? [[entry.case]] : []), ...(entry.requests ?? [])]) {
      const earlier = requests
        .map(readRequest)
        .map((request) => (calls.areNamed ? request : { ...request, via: undefined }));
      if (!earlier.every(({ via = calls.primary }) => calls.all.includes(via))) continue;
      const request = earlier.pop();
      const input = request && markCase(caseOf(request), calls.limitsOf(request.via ?? calls.primary));
      if (!input || input.marks.offLimits.size > 0) continue;
      if (earlier.length > 0) await examiner.restart().then(() => examiner.replay(earlier));
      await run.judgeAll([
        {
          origin: { kind: 'baseline', name: rule, rule },
          input,
          judge: examiner.tryCase,
          edition: 1,
          isCounted: false,
        },
      ]);
    }
  }
}
