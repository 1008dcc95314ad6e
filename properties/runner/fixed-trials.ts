import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { likeOf, type Via } from '../../vectors/calls.js';
import { thrown, writeOutcome, writeRequest } from '../../vectors/exchange.js';
import { RULES, VALUE_FEATURES, type Feature } from '../../vectors/rules.js';
import type { VectorSet } from '../../vectors/vector.js';
import { hasOwnAnswer, isSendable, markCase } from '../cases/marks/mark-case.js';
import { derivedCases, fixedCaseOf, type FixedCase } from '../fixed-cases/index.js';
import { digestOf } from '../gate/outcomes.js';
import { caseId } from '../gate/results.js';
import { owns } from './plan.js';
import { isWanted, mayMatter, type Run } from './run.js';
import { Tally } from './tally.js';
import type { Origin, Trial } from './trial.js';

/** While the rule that one of these rests on fails, its own results mean nothing. */
export const DEPENDENT_RULES = RULES.filter(({ restsOn }) => restsOn);

/** The cases that no seed changes. Every shard runs them all. Those of a dependent rule are put aside in `dependent`. */
export function* fixedTrials(run: Run, tally: Tally, dependent: Trial[]): Generator<Trial> {
  const { plan, vectors, vectorCases, examiner } = run;
  const hasDerived = plan.differential && plan.thresholds;
  const derived = hasDerived
    ? derivedCases(vectors, examiner.calls.limitsOf(examiner.calls.primary), (op) => mayMatter(op, plan.selectedRules))
    : [];
  for (const trial of trialsOf([vectorCases, derived], 'vector', run, tally)) {
    if (DEPENDENT_RULES.some(({ id }) => trial.input.marks.exercises(id) || trial.origin.rule === id))
      dependent.push(trial);
    else yield trial;
  }
}

export function userTrials(run: Run, tally: Tally): Generator<Trial> {
  return trialsOf([(run.plan.vectors?.vectors ?? []).map((vector) => fixedCaseOf(vector))], 'user vector', run, tally);
}

export function digestOfVectors({ vectors, classes }: VectorSet): string {
  const cases = vectors.map(({ id, int64, request, expected }) => [
    id,
    int64,
    writeRequest(request),
    expected.map(writeOutcome),
  ]);
  const own = classes.declarations.filter(({ name }) => !BUILT_IN_CLASSES.find(name));
  return digestOf([cases, own]);
}

function* trialsOf(
  groups: readonly Iterable<FixedCase>[],
  kind: Origin['kind'],
  run: Run,
  tally: Tally,
): Generator<Trial> {
  const { examiner, plan } = run;
  const { calls } = examiner;
  // Which cases are sent depends on whether these hold, so a narrowed run has to know that too.
  const foundations = DEPENDENT_RULES.filter(({ id }) => plan.runs > 0 || plan.selected?.has(id)).map(
    ({ restsOn }) => restsOn,
  );
  const isOfValues = (feature: Feature): boolean => VALUE_FEATURES.some((each) => each === feature);
  const mayDependOnCall = (plan.selectedRules ?? []).some(({ needs }) => !needs.every(isOfValues));
  let index = 0;
  for (const cases of groups) {
    for (const fixed of cases) {
      const { id, rule, testCase, expected, varies } = fixed;
      if (!mayMatter(testCase.op, plan.selectedRules) && !mayMatter(testCase.op, plan.selectedLaws)) continue;
      const isFoundation = kind === 'vector' && !!fixed.isVector && foundations.includes(rule);
      const vias = viasOf(fixed, kind, run).filter((via) => isFoundation || calls.isWanted(via));
      if (kind === 'user vector' && vias.length === 0)
        tally.notRun.set(id, 'this run has no entry point with its call and its int64 mode');
      for (const via of vias) {
        const input = markCase(testCase, calls.limitsOf(via));
        const isLeftOut =
          !isSendable(input) ||
          input.marks.limits.avoided.has(rule ?? '') ||
          (!fixed.isVector && input.marks.isUndecided) ||
          (!fixed.via && hasOwnAnswer(input));
        if (isLeftOut && kind === 'user vector') tally.notRun.set(id, whyLeftOut(fixed, via, run));
        if (isLeftOut) continue;
        if (!isFoundation && !isWanted(run, input, rule)) {
          if (mayDependOnCall) continue;
          break;
        }
        // Where a vector has been moved to, its rule may not apply, and more may be tolerated.
        const isMoved = expected && !fixed.isVector;
        const accepted = isMoved ? [...expected, ...[...input.marks.tolerated].map((name) => thrown(name))] : expected;
        const name = kind === 'user vector' ? caseId('user', id) : id;
        yield {
          origin: {
            kind,
            name: id,
            id: via === calls.primary ? name : `${name} via ${via}`,
            rule: isMoved && !input.marks.exercises(rule) ? undefined : rule,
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
  const offered = kind === 'user vector' ? calls.checking(op) : calls.carrying(op);
  const all = offered.filter((each) => !int64 || calls.int64Of(each) === int64);
  if (via)
    return all.filter(
      (each) => each === via || (kind === 'user vector' ? !calls.areNamed : likeOf(each) === via && takes(each)),
    );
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
  return `it needs what the adapter lacks: ${lacking.join(', ')}`;
}
