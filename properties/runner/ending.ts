import { CLEAN_EXIT_RULE, ruleById } from '../../vectors/rules.js';
import { array } from '../../vectors/value.js';
import { encoding } from '../cases/case.js';
import type { Problem } from './problem.js';
import type { Failure } from '../answers/trial-result.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Run } from './run.js';

/** How the adapter ended is part of the verdict: that is where sanitizers and destructors speak. */
export function judgeEnding(run: Run): void {
  const { examiner, experiments, ledger } = run;
  const ending = examiner.implementation.ending?.();
  if (ending === 'clean' && run.owns(0)) ledger.tally.addPass(CLEAN_EXIT_RULE);
  if (typeof ending !== 'object') return;
  // A report's failure always has a request.
  const input = markCase(encoding(array([])), examiner.calls.limitsOf(examiner.calls.primary));
  const failure: Failure = {
    ...{
      input,
      request: examiner.requestFor(input),
      expected: [],
      answer: ending,
      earlier: () => [],
      retry: examiner.tryCase,
    },
    mismatch: {
      isHarmless: true,
      explanation: 'it did not end cleanly',
      texts: ['exit code 0', `the adapter ${ending.message}`],
    },
    shownAs: 'the end of its input',
    standsAlone: true,
  };
  const origin = {
    kind: 'vector',
    name: CLEAN_EXIT_RULE,
    runs: run.plan.runs === Infinity ? undefined : run.plan.runs,
  } as const;
  const problem: Problem = { rule: CLEAN_EXIT_RULE, failure, origin, needs: [], failsVia: new Set(), isKnown: false };
  experiments.problems.push(problem);
  ledger.accountOf(problem).edition = ruleById(CLEAN_EXIT_RULE).since ?? 1;
}
