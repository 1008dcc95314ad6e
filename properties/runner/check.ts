import type { Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { applyBaseline } from '../report/apply-baseline.js';
import type { Report } from '../report/report.js';
import { buildReport } from './build-report.js';
import { judgeEnding } from './ending.js';
import { judge } from './judge.js';
import type { CheckOptions, InternalOptions } from './options.js';
import { planOf } from './plan.js';
import type { Problem } from './problem.js';
import { problemsOf } from './problems.js';
import type { Recorder } from './recorder.js';
import { startRun, type Run } from './run.js';

/** Puts the vectors and the laws to an implementation. Throws an `InputError` when it can't be judged at all. */
export function check(implementation: Implementation | Codec, options: CheckOptions = {}): Promise<Report> {
  return checkWith('answer' in implementation ? implementation : inProcess(implementation), options);
}

export async function checkWith(implementation: Implementation, options: InternalOptions): Promise<Report> {
  const plan = planOf(options, implementation);
  const { run, recorder, problems } = await startRun(implementation, plan)
    .then(judgeAndExplain)
    .finally(() => implementation.stop());
  const report = buildReport(run, recorder, [...problems, ...judgeEnding(run, recorder)]);
  return applyBaseline(report, plan.baseline);
}

async function judgeAndExplain(run: Run): Promise<{ run: Run; recorder: Recorder; problems: Problem[] }> {
  const recorder = await judge(run);
  return { run, recorder, problems: await problemsOf(recorder, run) };
}
