import type { Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import type { Report } from '../report/report.js';
import { buildReport } from './build-report.js';
import { compare } from './compare.js';
import { confirm } from './confirm.js';
import { judgeEnding } from './ending.js';
import { explain } from './explain.js';
import { judge, type Judged } from './judge.js';
import { planOf, type CheckOptions, type InternalOptions } from './options.js';
import { Problem } from './problem.js';
import { startRun, type Run } from './run.js';

/** Puts the vectors and the laws to an implementation. Throws an `InputError` when it can't be judged at all. */
export function check(implementation: Implementation | Codec, options: CheckOptions = {}): Promise<Report> {
  return checkWith('answer' in implementation ? implementation : inProcess(implementation), options);
}

export async function checkWith(implementation: Implementation, options: InternalOptions): Promise<Report> {
  const plan = planOf(options, implementation);
  const { run, judged, problems } = await startRun(implementation, plan)
    .then(fourSteps)
    .finally(() => implementation.stop());
  return buildReport(run, judged, [...problems, ...judgeEnding(run, judged.tally)]);
}

/** A whole run. Each step is a function of what the one before it returned. */
async function fourSteps(run: Run): Promise<{ run: Run; judged: Judged; problems: Problem[] }> {
  // 1. Send every case, and record its outcome.
  const judged = await judge(run);
  // 2. Tell the failures that the baseline knows from the new ones. This sends nothing.
  const compared = compare(judged, run.gate);
  // 3. Send the new failures to a fresh process. Those that pass there were spoilt by earlier requests.
  const confirmed = await confirm(compared, run);
  // 4. Shrink the smallest failure, find what it needs, fold in those that have the same, and repeat.
  const problems = await explain(confirmed, run);
  return { run, judged, problems };
}
