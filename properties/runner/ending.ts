import { CLEAN_EXIT_RULE } from '../../vectors/rules.js';
import { array } from '../../vectors/value.js';
import { encoding } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { NO_ANSWER } from '../gate/outcomes.js';
import { ENDING } from '../gate/results.js';
import { owns } from './plan.js';
import { Problem } from './problem.js';
import type { Recorder } from './recorder.js';
import type { Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** How the adapter ended is part of the verdict: that is where sanitizers and destructors speak. */
export function judgeEnding({ examiner, plan }: Run, recorder: Recorder): Problem[] {
  const { tally } = recorder;
  const ending = examiner.implementation.ending?.();
  // A bad end may come and go by chance, so a clean one gets no entry that a baseline could miss.
  if (ending === 'clean' && owns(plan, 0)) tally.addPass(CLEAN_EXIT_RULE);
  if (typeof ending !== 'object') return [];
  // A report's failure always has a request.
  const input = markCase(encoding(array([])), examiner.calls.limitsOf(examiner.calls.primary));
  const texts = ['exit code 0', `the adapter ${ending.message}`] as const;
  const failure: FailedTrial = {
    ...{ input, request: examiner.requestFor(input), expected: [], earlier: () => [], retry: examiner.tryCase },
    answer: ending,
    outcome: NO_ANSWER,
    mismatch: { isHarmless: true, rule: CLEAN_EXIT_RULE, explanation: 'it did not end cleanly', texts },
    shownAs: 'the end of its input',
    isKnownOnlyToItsVector: true,
    origin: { kind: 'vector', name: CLEAN_EXIT_RULE, id: ENDING, runs: tally.runs },
  };
  recorder.addFailure(failure);
  const problem = new Problem(CLEAN_EXIT_RULE, failure, [CLEAN_EXIT_RULE]);
  problem.failures.push(failure);
  return [problem.asStored()];
}
