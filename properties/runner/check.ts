import { setImmediate as nextTurn } from 'node:timers/promises';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { InputError } from '../../vectors/input-error.js';
import { MEMORY_RULE, USER_RULE } from '../../vectors/rules.js';
import type { Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { StoppedEarly } from '../blame/breakdown-budget.js';
import { builtInVectors } from '../fixed-cases/stress-vectors.js';
import { Calls } from '../answers/calls.js';
import { Examiner } from '../answers/examiner.js';
import { applyBaseline } from '../report/apply-baseline.js';
import { LeakSearch } from './memory/leaks.js';
import { buildReport, type FinishedRun } from './build-report.js';
import { emptyCorpusSummary, type Report } from '../report/report.js';
import { DEFAULT_WINDOW } from './batches.js';
import { corpusTrials } from './corpus-trials.js';
import { judgeEnding } from './ending.js';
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
import { checkItAnswers, checkItSends } from './probes.js';
import { Run } from './run.js';

/** Puts the vectors and the laws to an implementation. Throws an `InputError` when it can't be judged at all. */
export function check(implementation: Implementation | Codec, options: CheckOptions = {}): Promise<Report> {
  return checkWith('answer' in implementation ? implementation : inProcess(implementation), options);
}

export async function checkWith(implementation: Implementation, options: InternalOptions): Promise<Report> {
  const plan = planOf(options, implementation);
  const { run, ...finished } = await judge(implementation, plan).finally(() => implementation.stop());
  judgeEnding(run);
  const {
    ledger,
    experiments,
    examiner: { calls, classes },
  } = run;
  const hasUserRule = plan.vectors?.vectors.some(({ rule }) => rule === USER_RULE.id) ?? false;
  const report = buildReport({ ...plan, ...finished, calls, classes, ledger, experiments, hasUserRule });
  return plan.baseline ? applyBaseline({ ...report, hasBaseline: true }, plan.baseline) : report;
}

type Judged = Pick<FinishedRun, 'identity' | 'corpus' | 'runs' | 'stoppedEarly'> & { readonly run: Run };

async function judge(implementation: Implementation, plan: Plan): Promise<Judged> {
  const deadline = performance.now() + (plan.durationMs ?? Infinity);
  const classes = plan.vectors?.classes ?? BUILT_IN_CLASSES;
  // The vectors load while the adapter starts.
  const [identity, builtIn] = await Promise.all([
    implementation.start(classes.declarations),
    plan.builtInVectors ?? nextTurn().then(builtInVectors),
  ]);
  const calls = new Calls(identity, classes, plan.entryPoints);
  await checkItAnswers(implementation, identity, calls);
  await checkItSends(implementation, calls);
  const run = new Run(new Examiner(implementation, calls, classes, plan.differential), plan, builtIn);
  const corpus = plan.corpus && emptyCorpusSummary();
  let runs = plan.durationMs === undefined ? plan.runs : 0;
  try {
    await runFixedCases(run, builtIn);
    if (plan.corpus && corpus) await run.judgeAll(corpusTrials(run, plan.corpus, corpus));
    await run.judgeAll(lawTrials(run, deadline, (reached) => (runs = Math.max(runs, reached))));
    if (identity.features.includes('memory') && run.isSelected(MEMORY_RULE))
      await new LeakSearch(run, identity.features.includes('native')).search(builtIn);
    return { run, identity, corpus, runs };
  } catch (error) {
    if (!(error instanceof StoppedEarly)) throw error;
    return { run, identity, corpus, runs, stoppedEarly: error.message };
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
