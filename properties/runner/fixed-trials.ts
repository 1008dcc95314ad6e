import { editionOf, type Via } from '../../vectors/entry-points.js';
import { thrown } from '../../vectors/exchange.js';
import { CLEAN_EXIT_RULE, findRule, MEMORY_RULE, REPEATABLE_RULE, RULES } from '../../vectors/rules.js';
import type { Vector } from '../../vectors/vector.js';
import { recall } from '../blame/remembered.js';
import { derivedCases, fixedCaseOf, plainestFirst, type FixedCase } from '../fixed-cases/index.js';
import { gaveNoAnswer } from '../answers/trial-result.js';
import type { Origin, Trial } from './trial.js';
import { isSendable, markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { USER_VECTOR_PREFIX } from '../report/report.js';
import type { Run } from './run.js';

const RESTING = RULES.filter(({ restsOn }) => restsOn);

/** Runs the cases that no seed changes. Every shard runs them all, so all know the same problems. */
export async function runFixedCases(run: Run, builtIn: readonly Vector[]): Promise<void> {
  const {
    plan,
    examiner: { calls },
    experiments,
    ledger,
  } = run;
  await replayBaseline(run);
  const derived = plan.differential && plan.thresholds ? derivedCases(builtIn, calls, (op) => mayMatter(op, run)) : [];
  const resting: Trial[] = [];
  const firstTrials = function* (): Generator<Trial> {
    for (const trial of trialsOf([plainestFirst(builtIn), derived], 'vector', run)) {
      if (RESTING.some(({ id }) => trial.input.marks.rules.has(id) || trial.origin.rule === id)) resting.push(trial);
      else yield trial;
    }
  };
  await run.judgeAll(firstTrials(), true);

  for (const { id, restsOn = '' } of RESTING) {
    if (!experiments.problems.some((problem) => ledger.accountOf(problem).breaks.has(restsOn))) continue;
    calls.avoid(id);
    ledger.blocked.set(id, restsOn);
  }
  await run.judgeAll(
    resting.filter(({ input, origin }) => isSendable(input) && !input.marks.limits.avoided.has(origin.rule ?? '')),
  );
  await run.judgeAll(trialsOf([(plan.vectors?.vectors ?? []).map(fixedCaseOf)], 'user vector', run));
  // A listed problem that no fixed case has met is kept from the generated ones too.
  for (const problem of experiments.stateless) if (gaveNoAnswer(problem.failure)) experiments.fatal.add(problem);
}

async function replayBaseline(run: Run): Promise<void> {
  const { examiner, gate, experiments, state } = run;
  const isReplayed = (rule: string): boolean =>
    rule === REPEATABLE_RULE ? run.isSelected(rule) : rule !== MEMORY_RULE;
  const sentBefore = examiner.requests;
  await recall(gate.baseline.failures, (rule) => (isReplayed(rule) ? examiner.tryCase : undefined), experiments, state);
  if (examiner.requests > sentBefore) await examiner.restart();
}

function mayMatter(op: string, { ledger: { selected } }: Run): boolean {
  return !selected || [...selected].some((rule) => !rule.startsWith(op === 'encode' ? 'decode' : 'encode'));
}

function* trialsOf(groups: readonly Iterable<FixedCase>[], kind: Origin['kind'], run: Run): Generator<Trial> {
  const { examiner, ledger } = run;
  const { calls } = examiner;
  const wanted = ledger.selected && new Set([...ledger.selected].flatMap((id) => [id, findRule(id)?.restsOn ?? id]));
  const isWanted = ({ marks }: MarkedCase, rule = ''): boolean =>
    !wanted ||
    wanted.has(REPEATABLE_RULE) ||
    wanted.has(CLEAN_EXIT_RULE) ||
    wanted.has(rule) ||
    [...marks.rules].some((id) => wanted.has(id));
  let index = 0;
  for (const cases of groups) {
    for (const fixed of cases) {
      const { id, rule, testCase, expected, since = 1 } = fixed;
      if (!mayMatter(testCase.op, run)) continue;
      const vias = viasOf(fixed, kind, run);
      if (kind === 'user vector' && vias.length === 0)
        ledger.notRun.set(id, 'this run has no entry point with its call and its int64 mode');
      for (const via of vias) {
        const input = markCase(testCase, calls.limitsOf(via));
        const isLeftOut =
          !isSendable(input) ||
          input.marks.limits.avoided.has(rule ?? '') ||
          (!fixed.isVector && input.marks.isUndecided);
        if (isLeftOut && kind === 'user vector') ledger.notRun.set(id, whyLeftOut(fixed, via, run));
        if (isLeftOut || !isWanted(input, rule)) continue;
        // Where a vector has been moved to, its rule may not apply, and more may be tolerated.
        const isMoved = expected && !fixed.isVector;
        const accepted = isMoved ? [...expected, ...[...input.marks.tolerated].map((name) => thrown(name))] : expected;
        const name = kind === 'user vector' ? USER_VECTOR_PREFIX + id : id;
        yield {
          origin: { kind, name: id, rule: isMoved && !input.marks.rules.has(rule ?? '') ? undefined : rule },
          input,
          judge: (marked) =>
            accepted && marked === input ? examiner.tryVector(input, accepted) : examiner.tryCase(marked),
          edition: Math.max(since, via === calls.primary ? 1 : editionOf(via)),
          id: via === calls.primary ? name : `${name} via ${via}`,
          ownRule: fixed.isVector ? rule : undefined,
          isCounted: run.owns(index++),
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
