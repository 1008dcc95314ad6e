import { setImmediate as nextTurn } from 'node:timers/promises';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { InputError } from '../../vectors/input-error.js';
import { REPEATABLE_RULE, USER_RULE } from '../../vectors/rules.js';
import { array, NULL, stdClass, type Entry } from '../../vectors/value.js';
import { decoding, encoding, requestOf } from '../cases/case.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { StoppedEarly } from '../blame/breakdown-budget.js';
import { builtInVectors } from '../fixed-cases/stress-vectors.js';
import { Calls } from '../judge/calls.js';
import { gaveNoAnswer } from '../judge/trial-result.js';
import type { Trial } from '../judge/trial.js';
import { Examiner } from '../judge/examiner.js';
import { applyBaseline } from '../gate/apply.js';
import { recall } from '../blame/remembered.js';
import { buildReport } from '../report/build-report.js';
import { emptyCorpusSummary, type Report } from '../report/report.js';
import { DEFAULT_WINDOW } from './batches.js';
import { corpusTrials } from './corpus-trials.js';
import { runFixedCases } from './fixed-trials.js';
import { lawTrials } from './law-trials.js';
import {
  DEFAULT_RUNS,
  DEFAULT_SEED,
  selectRules,
  type CheckOptions,
  type InternalOptions,
  type Plan,
} from './options.js';
import { Run } from './run.js';

/** Puts the vectors and the laws to an implementation. Throws an `InputError` when it can't be judged at all. */
export function check(implementation: Implementation | Codec, options: CheckOptions = {}): Promise<Report> {
  return checkWith('answer' in implementation ? implementation : inProcess(implementation), options);
}

export async function checkWith(implementation: Implementation, options: InternalOptions): Promise<Report> {
  const startedAt = performance.now();
  const plan = planOf(options, implementation);
  const classes = plan.vectors?.classes ?? BUILT_IN_CLASSES;
  try {
    // The vectors load while the adapter starts.
    const [identity, builtIn] = await Promise.all([
      implementation.start(classes.declarations),
      plan.builtInVectors ?? nextTurn().then(builtInVectors),
    ]);
    const calls = new Calls(identity, classes, plan.entryPoints);
    await checkItAnswers(implementation, identity, calls);
    const examiner = new Examiner(implementation, calls, classes, plan.differential);
    const run = new Run(examiner, plan, builtIn);
    const corpus = plan.corpus && emptyCorpusSummary();
    let runsReached = 0;
    let stoppedEarly: string | undefined;
    try {
      const judgeFor = (rule: string): Trial['judge'] | undefined =>
        rule !== REPEATABLE_RULE || run.isSelected(rule) ? examiner.tryCase : undefined;
      const sentBefore = examiner.requests;
      await recall(run.gate.baseline, judgeFor, run.experiments, run.state);
      if (examiner.requests > sentBefore) await examiner.restart();
      await runFixedCases(run, builtIn);
      // What only generated cases ran into is kept from them too.
      for (const problem of run.experiments.stateless)
        if (gaveNoAnswer(problem.failure)) run.experiments.fatal.add(problem);
      if (plan.corpus && corpus) await run.judgeAll(corpusTrials(run, plan.corpus, corpus));
      await run.judgeAll(lawTrials(run, startedAt + (plan.durationMs ?? Infinity), (runs) => (runsReached = runs)));
    } catch (error) {
      if (!(error instanceof StoppedEarly)) throw error;
      stoppedEarly = error.message;
    }
    const { ledger, experiments } = run;
    const runs = plan.durationMs === undefined ? plan.runs : runsReached;
    const hasUserRule = plan.vectors?.vectors.some(({ rule }) => rule === USER_RULE.id) ?? false;
    const report = buildReport({
      ...plan,
      identity,
      calls,
      classes,
      ledger,
      experiments,
      corpus,
      runs,
      stoppedEarly,
      hasUserRule,
    });
    return plan.baseline ? applyBaseline({ ...report, hasBaseline: true }, plan.baseline) : report;
  } finally {
    await implementation.stop();
  }
}

function planOf(options: InternalOptions, { isReference }: Implementation): Plan {
  const { seed = DEFAULT_SEED, runs, durationMs, shard } = options;
  selectRules(options.only);
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be an integer, not ${seed}`);
  if (runs !== undefined && !(Number.isSafeInteger(runs) && runs >= 0))
    throw new InputError(`runs must be a whole number, not ${runs}`);
  if (durationMs !== undefined && !Number.isFinite(durationMs))
    throw new InputError(`durationMs must be a number, not ${durationMs}`);
  if (shard && !(shard.index >= 1 && shard.index <= shard.count))
    throw new InputError(`there is no shard ${shard.index} of ${shard.count}`);
  return {
    ...options,
    seed,
    runs: runs ?? (durationMs === undefined ? DEFAULT_RUNS : Infinity),
    strict: options.strict ?? false,
    differential: options.differential ?? !isReference,
    window: options.window ?? DEFAULT_WINDOW,
    thresholds: options.thresholds ?? !options.builtInVectors,
  };
}

/** An adapter that breaks down on the plainest cases would do so on all, each time at the price of a restart. */
async function checkItAnswers(
  implementation: Implementation,
  { features, notChecked }: Identity,
  calls: Calls,
): Promise<void> {
  if (calls.all.length === 0) {
    const reasons = Object.entries(notChecked ?? {}).map(([name, reason]) => `; ${name}: ${reason}`);
    throw new InputError(`the implementation has none of the entry points that were asked for${reasons.join('')}`);
  }
  const plainest: Entry[][] = [[['a', NULL]], []];
  const probes = plainest.flatMap((entries) => [encoding(array(entries)), decoding(stdClass(entries))]);
  let cause = 'declares neither "encode" nor "decode" among its features';
  for (const probe of probes.filter(({ op }) => features.includes(op) && calls.carrying(op).length > 0)) {
    const answer = await implementation.answer(
      requestOf(probe, calls.areNamed ? calls.carrying(probe.op)[0] : undefined),
    );
    if (answer.kind !== 'breakdown') return;
    cause = `broke down on every case, even the empty document: it ${answer.message}`;
  }
  throw new InputError(`the adapter ${cause}`);
}
