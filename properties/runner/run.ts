import type { ClassTable } from '../../vectors/class-table.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { Findings } from './blame/findings.js';
import { Triage } from './blame/triage.js';
import { BreakdownBudget } from './judging/breakdown-budget.js';
import { Examiner } from './judging/examiner.js';
import type { TrialResult } from './judging/trial-result.js';
import { selectRules, type Plan } from './options.js';
import { runInOrder, type Trial } from './pipeline.js';
import { Tally } from './tally.js';

/** The state of one run, which its stages share. */
export class Run {
  readonly examiner: Examiner;
  readonly findings: Findings;
  readonly triage: Triage;
  readonly tally: Tally;
  readonly selected: ReadonlySet<string> | undefined;
  readonly #budget = new BreakdownBudget();

  constructor(
    implementation: Implementation,
    readonly identity: Identity,
    readonly classes: ClassTable,
    readonly plan: Plan,
  ) {
    this.examiner = new Examiner(implementation, identity, classes, plan.differential);
    this.findings = new Findings(classes, identity.features);
    this.selected = selectRules(plan.only);
    this.tally = new Tally(this.selected);
    this.triage = new Triage({
      findings: this.findings,
      budget: this.#budget,
      restart: async (): Promise<void> => implementation.restart?.(),
      baselineRules: new Set(Object.keys(plan.baseline?.failures ?? {})),
    });
  }

  /** Whether this shard counts the piece of work with this number. */
  owns(index: number): boolean {
    const { shard } = this.plan;
    return !shard || index % shard.count === shard.index - 1;
  }

  inOrder<T extends Trial>(
    trials: Iterable<T>,
    settle: (trial: T, result: TrialResult) => Promise<void> | void,
  ): Promise<void> {
    return runInOrder(trials, settle, {
      examiner: this.examiner,
      findings: this.findings,
      budget: this.#budget,
      window: this.plan.window,
      onStrayBreakdown: (failure, origin) => this.triage.acceptUnrepeatable(failure, origin),
    });
  }
}
