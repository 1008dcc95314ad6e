import { editionOf, type Via } from '../../vectors/entry-points.js';
import { readRequest, thrown } from '../../vectors/exchange.js';
import { EDITION, hasTag, ruleById, RULES, VALUE_FEATURES, type Feature, type Rule } from '../../vectors/rules.js';
import { caseOf } from '../cases/case.js';
import { isSendable, markCase } from '../cases/marks/mark-case.js';
import { derivedCases, fixedCaseOf, plainestFirst, type FixedCase } from '../fixed-cases/index.js';
import { isReplayable } from '../report/baseline.js';
import { USER_VECTOR_PREFIX } from '../report/report.js';
import { owns } from './options.js';
import { isWanted, type Run } from './run.js';
import { Tally } from './tally.js';
import type { Origin, Trial } from './trial.js';

/** While the rule that one of these rests on fails, its own results mean nothing. */
export const RESTING_RULES = RULES.filter(({ restsOn }) => restsOn);

/** The cases that no seed changes. Every shard runs them all. Those of a resting rule are put aside in `resting`. */
export function* fixedTrials(run: Run, tally: Tally, resting: Trial[]): Generator<Trial> {
  const { plan, vectors, examiner } = run;
  const hasDerived = plan.differential && plan.thresholds;
  const derived = hasDerived
    ? derivedCases(vectors, examiner.calls.limitsOf(examiner.calls.primary), (op) => mayMatter(op, run))
    : [];
  for (const trial of trialsOf([plainestFirst(vectors), derived], 'vector', run, tally)) {
    if (RESTING_RULES.some(({ id }) => trial.input.marks.rules.has(id) || trial.origin.rule === id))
      resting.push(trial);
    else yield trial;
  }
}

export function userTrials(run: Run, tally: Tally): Generator<Trial> {
  return trialsOf([(run.plan.vectors?.vectors ?? []).map((vector) => fixedCaseOf(vector))], 'user vector', run, tally);
}

/** The smallest case of each problem in the baseline, so that no seed has to find it again. */
export function replayTrials(run: Run, isOfRule = (rule: string): boolean => !hasTag(rule, 'process')): Trial[] {
  const { calls, tryCase } = run.examiner;
  return run.gate.problems.flatMap((replays): Trial[] => {
    const { rule, stored } = replays;
    const [request] = isOfRule(rule) && isReplayable(stored) ? (stored.requests ?? []).map(readRequest) : [];
    const via = (calls.areNamed ? request?.via : undefined) ?? calls.primary;
    const input = request && calls.all.includes(via) && markCase(caseOf(request), calls.limitsOf(via));
    if (!input || !isSendable(input) || !isWanted(run, input, rule)) return [];
    return [
      {
        origin: { kind: 'baseline', name: rule, rule, edition: EDITION, replays },
        input,
        judge: tryCase,
        isCounted: false,
      },
    ];
  });
}

function mayMatter(op: Feature, { plan: { selected } }: Run): boolean {
  const isForOtherDirection = ({ needs }: Rule): boolean =>
    !needs.includes(op) && needs.includes(op === 'encode' ? 'decode' : 'encode');
  return !selected || ![...selected].map(ruleById).every(isForOtherDirection);
}

function* trialsOf(
  groups: readonly Iterable<FixedCase>[],
  kind: Origin['kind'],
  run: Run,
  tally: Tally,
): Generator<Trial> {
  const { examiner, plan } = run;
  const { calls } = examiner;
  const foundations = RESTING_RULES.filter(({ id }) => plan.selected?.has(id)).map(({ restsOn }) => restsOn);
  const isOfValues = (feature: Feature): boolean => VALUE_FEATURES.some((each) => each === feature);
  const mayDependOnCall = [...(plan.selected ?? [])].some((id) => !ruleById(id).needs.every(isOfValues));
  let index = 0;
  for (const cases of groups) {
    for (const fixed of cases) {
      const { id, rule, testCase, expected, varies, since = 1 } = fixed;
      if (!mayMatter(testCase.op, run)) continue;
      const vias = viasOf(fixed, kind, run);
      if (kind === 'user vector' && vias.length === 0)
        tally.notRun.set(id, 'this run has no entry point with its call and its int64 mode');
      for (const via of vias) {
        const input = markCase(testCase, calls.limitsOf(via));
        const isLeftOut =
          !isSendable(input) ||
          input.marks.limits.avoided.has(rule ?? '') ||
          (!fixed.isVector && input.marks.isUndecided);
        if (isLeftOut && kind === 'user vector') tally.notRun.set(id, whyLeftOut(fixed, via, run));
        if (isLeftOut) continue;
        if (!isWanted(run, input, rule) && !(rule && foundations.includes(rule))) {
          if (mayDependOnCall) continue;
          break;
        }
        // Where a vector has been moved to, its rule may not apply, and more may be tolerated.
        const isMoved = expected && !fixed.isVector;
        const accepted = isMoved ? [...expected, ...[...input.marks.tolerated].map((name) => thrown(name))] : expected;
        const name = kind === 'user vector' ? USER_VECTOR_PREFIX + id : id;
        yield {
          origin: {
            kind,
            name: id,
            id: via === calls.primary ? name : `${name} via ${via}`,
            rule: isMoved && !input.marks.rules.has(rule ?? '') ? undefined : rule,
            edition: Math.max(since, via === calls.primary ? 1 : editionOf(via)),
            varies,
          },
          input,
          judge: (marked) =>
            accepted && marked === input ? examiner.tryVector(input, accepted) : examiner.tryCase(marked),
          ownRule: fixed.isVector ? rule : undefined,
          isCounted: owns(plan, index++),
        };
      }
    }
  }
}

function viasOf(
  { testCase: { op }, int64, via, takes, skipsPlainest }: FixedCase,
  kind: Origin['kind'],
  { examiner: { calls } }: Run,
): Via[] {
  const all = calls.carrying(op).filter((each) => !int64 || calls.int64Of(each) === int64);
  if (via) return all.filter((each) => each === via || (!calls.areNamed && kind === 'user vector'));
  // A user's vector was written for one call, and may well say what the reference would not.
  return kind === 'user vector'
    ? all.slice(0, 1)
    : all.filter((each) => (each === calls.carrying(op)[0] && !skipsPlainest) || takes(each));
}

function whyLeftOut({ testCase, rule }: FixedCase, via: Via, { examiner: { calls } }: Run): string {
  const limits = calls.limitsOf(via);
  const isSendableWithout = (avoided: readonly string[]): boolean =>
    isSendable(markCase(testCase, { ...limits, avoided: new Set(avoided) }));
  if (!isSendableWithout([])) return `${via} can't carry it, or it has no one right result there`;
  const lacking = [...limits.avoided].filter((name) => name === rule || !isSendableWithout([name]));
  return `it needs what the adapter lacks, or a problem is in the way of: ${lacking.join(', ')}`;
}
