import { CLEAN_EXIT_RULE, EDITION } from '../../vectors/rules.js';
import { array } from '../../vectors/value.js';
import { encoding } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { NO_ANSWER } from '../report/outcomes.js';
import { owns } from './options.js';
import { Problem } from './problem.js';
import type { Run } from './run.js';
import { Tally } from './tally.js';
import type { FailedCase } from './trial.js';

/** How the adapter ended is part of the verdict: that is where sanitizers and destructors speak. */
export function judgeEnding({ examiner, plan, gate }: Run, tally: Tally): Problem[] {
  const ending = examiner.implementation.ending?.();
  if (ending === 'clean' && owns(plan, 0)) tally.addPass(CLEAN_EXIT_RULE);
  if (typeof ending !== 'object') return [];
  // A report's failure always has a request.
  const input = markCase(encoding(array([])), examiner.calls.limitsOf(examiner.calls.primary));
  const texts = ['exit code 0', `the adapter ${ending.message}`] as const;
  const failure: FailedCase = {
    ...{ input, request: examiner.requestFor(input), expected: [], earlier: () => [], retry: examiner.tryCase },
    answer: ending,
    outcome: NO_ANSWER,
    mismatch: { isHarmless: true, explanation: 'it did not end cleanly', texts },
    shownAs: 'the end of its input',
    standsAlone: true,
    origin: { kind: 'vector', name: CLEAN_EXIT_RULE, edition: EDITION, runs: tally.runs },
  };
  const status = gate.baseline.failures[CLEAN_EXIT_RULE] ? 'known' : gate.statusOfUnknown(EDITION);
  return [new Problem(CLEAN_EXIT_RULE, failure, [CLEAN_EXIT_RULE], status)];
}
