import type { Request } from '../../vectors/exchange.js';
import type { Examiner } from '../judge/examiner.js';
import { breakdownOf, viaOf, type Failure, type TrialResult } from '../judge/trial-result.js';
import { isSendable, markCase, type MarkedCase } from '../marks/mark-case.js';
import { BreakdownBudget } from './breakdown-budget.js';
import { holds, type Problem } from './problem.js';
import type { ShrinkOptions } from './shrink.js';

/** The ways of asking again, in the light of the problems that are known so far. */
export class Experiments {
  readonly problems: Problem[] = [];
  readonly budget = new BreakdownBudget();

  constructor(readonly examiner: Examiner) {}

  /** The problems that need no earlier request. */
  get stateless(): Problem[] {
    return this.problems.filter(({ sequence }) => !sequence);
  }

  /** Asks a new process, after these requests. */
  async askAfter(earlier: readonly Request[], input: MarkedCase, failure: Failure): Promise<Failure | undefined> {
    await this.examiner.restart();
    await this.examiner.replay(earlier);
    return (await failure.retry(input)).failure;
  }

  /** For cases near this failure. They keep clear of the known problems that it does not hold. */
  on(failure: Failure): ShrinkOptions {
    const { retry } = this.careful(failure);
    const absent = this.stateless.filter((problem) => !problem.failure.mismatch.rule && !holds(failure.input, problem));
    return {
      ask: async (input) => (await retry(input)).failure,
      strays: (input) => absent.some((problem) => holds(input, problem)),
    };
  }

  /** Its retries count against the budget. Once answers are known to depend on earlier requests, only a new process is believed to fail. */
  careful(failure: Failure): Failure {
    const hasState = this.problems.some((problem) => problem.sequence && problem.failure.answer.kind !== 'breakdown');
    const retry = async (input: MarkedCase): Promise<TrialResult> => {
      const wasFresh = this.examiner.isFresh;
      let result = await failure.retry(input);
      if (hasState && result.failure && !wasFresh && !breakdownOf(result)) {
        await this.examiner.restart();
        result = await failure.retry(input);
      }
      const breakdown = breakdownOf(result);
      if (breakdown) this.budget.spend(breakdown);
      return result;
    };
    return { ...failure, retry };
  }

  byOtherCalls({ input: { testCase, marks } }: Failure): MarkedCase[] {
    const { calls } = this.examiner;
    const others = calls.carrying(testCase.op).filter((via) => via !== viaOf(marks));
    return others.map((via) => markCase(testCase, calls.limitsOf(via))).filter(isSendable);
  }
}
