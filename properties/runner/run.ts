import { entryPointOf } from '../../vectors/entry-points.js';
import { findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { Vector } from '../../vectors/vector.js';
import { VectorIndex } from '../blame/vector-index.js';
import { Experiments, inBulk } from '../blame/experiments.js';
import { Explainer } from '../blame/explain.js';
import { withoutProblem } from '../blame/join.js';
import { hasNeedsOf } from './problem.js';
import { StateProblems } from '../blame/state.js';
import { Retrials, type Suspect } from '../blame/suspects.js';
import { Gate } from '../report/gate.js';
import { OF_STATE, outcomeOf, VARIES } from '../report/outcomes.js';
import type { Examiner } from '../answers/examiner.js';
import { breakdownOf, gaveNoAnswer, viaOf, type Failure, type TrialResult } from '../answers/trial-result.js';
import type { Trial } from './trial.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { Ledger } from '../report/ledger.js';
import type { FailingCase } from '../report/report.js';
import { runInBatches, withServerCallsTogether } from './batches.js';
import { selectRules, type Plan } from './options.js';

/** Generated failures are explained in lots of this many, which keeps memory flat. */
const MAX_WAITING = 10_000;

interface Failed {
  readonly trial: Trial;
  readonly result: TrialResult;
  readonly failure: Failure;
}

/** Judges trials, compares their outcomes with the baseline's, and has the failures explained. */
export class Run {
  readonly ledger: Ledger;
  readonly experiments: Experiments;
  readonly state: StateProblems;
  readonly gate: Gate;
  readonly #retrials: Retrials;
  readonly #explainer: Explainer;
  readonly #sendsAll: boolean;
  /** The vectors that have gone by some call. A crash at another does not leave their rule unchecked. */
  readonly #sent = new Set<string>();

  constructor(
    readonly examiner: Examiner,
    readonly plan: Plan,
    vectors: readonly Vector[],
  ) {
    this.ledger = new Ledger(selectRules(plan.only));
    this.#sendsAll = this.isSelected(REPEATABLE_RULE) && !examiner.calls.isNarrowed;
    this.gate = new Gate(plan.baseline, this.#sendsAll);
    this.experiments = new Experiments(examiner, new VectorIndex(vectors, examiner.calls));
    this.state = new StateProblems(this.experiments);
    this.#retrials = new Retrials(this.experiments, this.state);
    this.#explainer = new Explainer(this.experiments, this.state, this.#retrials, this.gate);
  }

  readonly isFatal = (input: MarkedCase): boolean => this.experiments.fatalIn(input) !== undefined;

  isSelected(rule: string): boolean {
    return this.ledger.selected?.has(rule) ?? true;
  }

  /** Whether this shard counts the piece of work with this number. */
  owns(index: number): boolean {
    const { shard } = this.plan;
    return !shard || index % shard.count === shard.index - 1;
  }

  /** Trials `inFixedOrder` are all judged before any is explained, so that each run sends the same before them. */
  async judgeAll(trials: Iterable<Trial>, inFixedOrder = false): Promise<void> {
    const waiting: Failed[] = [];
    const settle = (trial: Trial, result: TrialResult): Promise<boolean> | undefined => {
      const { failure } = result;
      if (!failure) return void this.#count(trial, result);
      if (this.plan.failsFast) throw new Error(`${trial.origin.name}: ${failure.mismatch.explanation}`);
      if (gaveNoAnswer(failure)) return this.#settleBreakdown({ trial, result, failure }, waiting);
      waiting.push({ trial, result, failure });
      return inFixedOrder || waiting.length < MAX_WAITING
        ? undefined
        : this.#explain(waiting.splice(0)).then(() => false);
    };
    try {
      await runInBatches(
        withServerCallsTogether(trials),
        (trial) => this.#sendable(trial),
        settle,
        this.examiner,
        this.plan.window,
      );
    } finally {
      // Also where the run is cut short, since no failure may go unreported.
      await this.#explain(waiting, inFixedOrder && this.#sendsAll);
    }
  }

  /** What is known to end or hang the adapter is taken out of a case, unless the baseline has that case's outcome. */
  #sendable(trial: Trial): Trial | undefined {
    const inTheWay = this.gate.outcomes.has(trial.id ?? '') ? undefined : this.experiments.fatalIn(trial.input);
    if (!inTheWay) {
      this.#sent.add(trial.origin.name);
      return trial;
    }
    const keepsRule = ({ marks }: MarkedCase): boolean => !trial.origin.rule || marks.rules.has(trial.origin.rule);
    const input =
      trial.origin.kind === 'user vector'
        ? undefined
        : withoutProblem(trial.input, inTheWay, this.experiments.problems, keepsRule);
    const isSafe = input && !this.isFatal(input);
    const wasSent = trial.origin.kind === 'vector' && this.#sent.has(trial.origin.name);
    if (!wasSent && !(isSafe && keepsRule(input))) this.ledger.noteWithheld(trial, inTheWay);
    return isSafe
      ? { ...trial, input, id: undefined, ownRule: keepsRule(input) ? trial.ownRule : undefined }
      : undefined;
  }

  /** At once, since each later case with the same part would cost a process too. */
  async #settleBreakdown(failed: Failed, waiting: Failed[]): Promise<boolean> {
    const { problems, fatal, budget } = this.experiments;
    const [suspect] = await this.#explain([failed]);
    const { afresh, explanation } = suspect ?? {};
    if (afresh?.failure) waiting.push({ trial: failed.trial, result: afresh, failure: afresh.failure });
    for (const problem of afresh ? [] : problems.filter(({ sequence, failure }) => !sequence && gaveNoAnswer(failure)))
      if (problem === explanation?.problem || hasNeedsOf(problem, failed.failure.input)) fatal.add(problem);
    const breakdown = breakdownOf(failed.result);
    if (breakdown && !afresh) budget.spend(breakdown);
    await this.examiner.restart();
    return true;
  }

  async #explain(failed: readonly Failed[], tellsLasting = false): Promise<Suspect[]> {
    const { gate, experiments, ledger } = this;
    const cases = failed.map(({ trial, failure }) => failingCase(trial, failure));
    const standings = cases.map((each, index) => (failed[index]?.trial.id ? gate.standingOf(each) : 'unseen'));
    const asksAgain = tellsLasting && standings.some((standing) => standing !== 'listed');
    const again = asksAgain ? await inBulk(failed, ({ failure }) => experiments.ask(failure, failure.input)) : [];
    const suspects = failed.map(({ trial, failure }, index): Suspect => {
      const second = again[index]?.failure;
      const lasts = asksAgain ? !!second && outcomeOf(second) === outcomeOf(failure) : undefined;
      return { trial, first: failure, failure, lasts, standing: standings[index] ?? 'unseen' };
    });
    try {
      if (asksAgain) await this.#retrials.sift(suspects);
      await this.#explainer.explain(suspects);
    } finally {
      for (const [index, { trial, afresh, isUnsure, explanation, lasts }] of suspects.entries()) {
        const { result, failure } = failed[index] as Failed;
        const failing = cases[index] as FailingCase;
        const varies = lasts === false || explanation?.problem.varies;
        if (explanation)
          ledger.noteFailure(
            trial,
            afresh ? undefined : failure,
            varies ? { ...failing, answer: VARIES } : failing,
            explanation,
          );
        if (explanation && isUnsure && failing.id)
          ledger.accountOf(explanation.problem).cases.push({ ...failing, answer: OF_STATE });
        if (!afresh?.failure) this.#count(trial, afresh ?? result);
      }
    }
    return suspects;
  }

  #count(trial: Trial, result: TrialResult): void {
    this.ledger.count(trial, result);
    trial.onResult?.(result);
    if (trial.origin.kind === 'law') this.plan.onProgress?.(this.ledger.tally.cases);
  }
}

function failingCase(trial: Trial, failure: Failure): FailingCase {
  // An old case may be held to a new rule.
  const edition = Math.max(trial.edition, findRule(failure.mismatch.rule ?? '')?.since ?? 1);
  const entryPoint = entryPointOf(viaOf(failure.input.marks));
  return { id: trial.id ?? '', entryPoint, answer: outcomeOf(failure), ...(edition > 1 && { edition }) };
}
