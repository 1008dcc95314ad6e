import type { Request } from '../../vectors/exchange.js';
import { MEMORY_RULE } from '../../vectors/rules.js';
import type { Examiner } from '../answers/examiner.js';
import { breakdownOf, gaveNoAnswer, type Failure, type TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { BreakdownBudget } from './breakdown-budget.js';
import { holds, risks, type Problem } from '../runner/problem.js';
import { addsShakyRule, type ShrinkOptions } from '../runner/shrink.js';
import type { VectorIndex } from './vector-index.js';

const IN_FLIGHT = 256;

/** What `work` gives for each item, with many of them in flight. */
export async function inBulk<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let at = 0; at < items.length; at += IN_FLIGHT)
    results.push(...(await Promise.all(items.slice(at, at + IN_FLIGHT).map(work))));
  return results;
}

/** The ways of asking again, in the light of the problems that are known so far. */
export class Experiments {
  readonly problems: Problem[] = [];
  /** Those that have ended or hung the adapter in this run. */
  readonly fatal = new Set<Problem>();
  readonly budget = new BreakdownBudget();
  /** Whether answers are known to depend on earlier requests. */
  hasState = false;

  constructor(
    readonly examiner: Examiner,
    readonly vectors: VectorIndex,
  ) {}

  /** The problems that one request shows. */
  get stateless(): Problem[] {
    return this.problems.filter(({ sequence, rule }) => !sequence && rule !== MEMORY_RULE);
  }

  /** Those of them that the baseline has. */
  get known(): Problem[] {
    return this.stateless.filter(({ isKnown }) => isKnown);
  }

  fatalIn(input: MarkedCase): Problem | undefined {
    for (const problem of this.fatal) if (risks(input, problem)) return problem;
    return undefined;
  }

  /** Judges the case as the failure was judged. */
  async ask(failure: Pick<Failure, 'retry'>, input: MarkedCase): Promise<TrialResult> {
    let result = await failure.retry(input);
    while (result.isLost) result = await failure.retry(input);
    const breakdown = breakdownOf(result);
    if (breakdown) this.budget.spend(breakdown);
    return result;
  }

  /** Asks a new process, after these requests. */
  async askAfter(
    earlier: readonly Request[],
    failure: Pick<Failure, 'retry'>,
    input: MarkedCase,
  ): Promise<TrialResult> {
    await this.examiner.restart();
    await this.examiner.replay(earlier);
    return failure.retry(input);
  }

  /** For cases near this failure. They keep clear of the known problems that it does not hold. */
  on(failure: Failure, isCareful = false): ShrinkOptions {
    const absent = this.stateless.filter((problem) => !problem.failure.mismatch.rule && !holds(failure.input, problem));
    return {
      ask: async (input): Promise<Failure | undefined> => {
        const needsNewProcess = isCareful && !this.examiner.isFresh;
        const found = (await this.ask(failure, input)).failure;
        return found && needsNewProcess && !gaveNoAnswer(found)
          ? (await this.askAfter([], failure, input)).failure
          : found;
      },
      strays: (input) =>
        addsShakyRule(input, failure.input) ||
        absent.some((problem) => holds(input, problem)) ||
        (!gaveNoAnswer(failure) && !!this.fatalIn(input)),
      effortOfAsking: failure.effortOfAsking,
    };
  }
}
