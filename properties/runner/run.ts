import { Blame } from '../blame/blame.js';
import { withoutProblem } from '../blame/explain.js';
import { holds, type Problem } from '../blame/problem.js';
import { VectorIndex } from '../blame/vector-index.js';
import type { Examiner } from '../judge/examiner.js';
import { breakdownOf, type TrialResult } from '../judge/trial-result.js';
import type { MarkedCase } from '../marks/mark-case.js';
import { Ledger } from '../report/ledger.js';
import { runInBatches } from './batches.js';
import { selectRules, type Plan } from './options.js';
import type { Trial } from '../judge/trial.js';

/** Judges trials, has their failures blamed, and keeps the ledger of both. */
export class Run {
  readonly ledger: Ledger;
  readonly blame: Blame;
  readonly vectorIndex = new VectorIndex();

  constructor(
    readonly examiner: Examiner,
    readonly plan: Plan,
  ) {
    this.ledger = new Ledger(selectRules(plan.only));
    this.blame = new Blame(examiner, this.vectorIndex);
  }

  /** Whether the case is known to end or hang the adapter. */
  readonly isFatal = (input: MarkedCase): boolean => this.#fatalIn(input) !== undefined;

  #fatalIn(input: MarkedCase): Problem | undefined {
    return this.blame.problems.find(
      (problem) => problem.failure.answer.kind === 'breakdown' && !problem.sequence && holds(input, problem),
    );
  }

  /** Whether this shard counts the piece of work with this number. */
  owns(index: number): boolean {
    const { shard } = this.plan;
    return !shard || index % shard.count === shard.index - 1;
  }

  judgeAll(trials: Iterable<Trial>): Promise<void> {
    const run = (trial: Trial): Promise<TrialResult> => this.#judge(trial);
    const runnable = function* (): Generator<{ trial: Trial; run: () => Promise<TrialResult> }> {
      for (const trial of trials) yield { trial, run: () => run(trial) };
    };
    return runInBatches(
      runnable(),
      ({ trial }, result) => this.#settle(trial, result),
      this.examiner,
      this.plan.window,
    );
  }

  /** What is known to end or hang the adapter is taken out of a case before it is sent. */
  #judge(trial: Trial): Promise<TrialResult> {
    const inTheWay = this.#fatalIn(trial.input);
    if (!inTheWay) return trial.judge(trial.input);
    const keepsRule = ({ marks }: MarkedCase): boolean => marks.rules.has(trial.origin.rule ?? '');
    const plain = withoutProblem(trial.input, inTheWay, this.blame.problems, trial.origin.rule ? keepsRule : undefined);
    const isSafe = plain && !this.isFatal(plain);
    if (!isSafe || !keepsRule(plain)) this.ledger.noteWithheld(trial, inTheWay);
    return isSafe ? trial.judge(plain) : Promise.resolve({ passed: [] });
  }

  #settle(trial: Trial, result: TrialResult): Promise<boolean> | undefined {
    if (result.failure && this.plan.failsFast)
      throw new Error(`${trial.origin.name}: ${result.failure.mismatch.explanation}`);
    if (result.failure) return this.#settleFailure(trial, result);
    this.#count(trial, result);
    return undefined;
  }

  async #settleFailure(trial: Trial, first: TrialResult): Promise<boolean> {
    const breakdown = breakdownOf(first);
    let result = first;
    try {
      if (breakdown) this.blame.experiments.budget.spend(breakdown);
      const attribution = first.failure && (await this.blame.attribute(first.failure, trial.origin));
      result = attribution?.afresh ?? first;
      if (attribution?.problem)
        this.ledger.noteFailure(trial, result.failure, attribution.problem, attribution.clearsRule ?? false);
    } finally {
      this.#count(trial, result);
    }
    return result !== first || breakdown !== undefined;
  }

  #count(trial: Trial, result: TrialResult): void {
    this.ledger.count(trial, result);
    trial.onResult?.(result);
    if (trial.origin.kind === 'law') this.plan.onProgress?.(this.ledger.tally.cases);
  }
}
