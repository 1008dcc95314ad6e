import { setImmediate as nextTurn } from 'node:timers/promises';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { InputError } from '../../vectors/input-error.js';
import { array, NULL, stdClass, type Entry } from '../../vectors/value.js';
import { decoding, encoding, requestOf } from '../cases/case.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { applyBaseline } from './baseline.js';
import { runCorpus } from './corpus-stage.js';
import { StoppedEarly } from './judging/breakdown-budget.js';
import { LawStage } from './law-stage.js';
import {
  DEFAULT_RUNS,
  DEFAULT_SEED,
  selectRules,
  type CheckOptions,
  type InternalOptions,
  type Plan,
} from './options.js';
import { DEFAULT_WINDOW } from './pipeline.js';
import { buildReport } from './report/build-report.js';
import { emptyCorpusSummary, type Report } from './report/report.js';
import { Run } from './run.js';
import { builtInVectors } from './stress-vectors.js';
import { runVectors, VectorRecord } from './vector-stage.js';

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
    await checkItAnswers(implementation, identity);
    const run = new Run(implementation, identity, classes, plan);
    const vectors = new VectorRecord();
    const laws = new LawStage(run, startedAt);
    const corpus = plan.corpus && emptyCorpusSummary();
    let stoppedEarly: string | undefined;
    try {
      await runVectors(run, builtIn, vectors);
      if (plan.corpus && corpus) await runCorpus(run, plan.corpus, corpus);
      await laws.runAll();
    } catch (error) {
      if (!(error instanceof StoppedEarly)) throw error;
      stoppedEarly = error.message;
    }
    const runs = plan.durationMs === undefined ? plan.runs : laws.runsReached;
    const report = buildReport(run, { vectors, corpus, runs, stoppedEarly });
    return plan.baseline ? applyBaseline(report, plan.baseline) : report;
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
  };
}

/** An adapter that breaks down on the plainest cases would do so on all, each time at the price of a restart. */
async function checkItAnswers(implementation: Implementation, { features }: Identity): Promise<void> {
  const plainest: Entry[][] = [[['a', NULL]], []];
  const probes = plainest.flatMap((entries) => [encoding(array(entries)), decoding(stdClass(entries))]);
  let cause = 'declares neither "encode" nor "decode" among its features';
  for (const probe of probes.filter(({ op }) => features.includes(op))) {
    const answer = await implementation.answer(requestOf(probe));
    if (answer.kind !== 'breakdown') return;
    cause = `broke down on every case, even the empty document: it ${answer.message}`;
  }
  throw new InputError(`the adapter ${cause}`);
}
