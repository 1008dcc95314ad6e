import type { MarkedCase } from '../cases/marks/mark-case.js';
import { EMPTY_BASELINE } from '../gate/baseline.js';
import { fits, storedOutcomes } from '../gate/expectations.js';
import { NOT_SENT, readOutcomes } from '../gate/outcomes.js';
import { inputsOf, type CasesOfRun } from '../gate/results.js';
import { factsOf } from './case-result.js';
import type { CostlyParts } from './costly-parts.js';
import { maskedRuleIn, type Run } from './run.js';
import type { Origin } from './trial.js';

/** Which cases a run does not send. With a baseline, they are those that the baseline's run did not send. */
export class LeavingOut {
  readonly #storedOutcomeOf: (origin: Origin, input: MarkedCase) => string | undefined;
  /** Such a run may never meet the case that taught the baseline's run to leave others out. */
  readonly #isNarrowed: boolean;
  readonly #notSent: ReadonlyMap<string, string>;

  constructor(
    private readonly run: Run,
    cases: CasesOfRun,
  ) {
    const {
      plan,
      examiner: { calls },
    } = run;
    const { baseline = EMPTY_BASELINE } = plan;
    const blockOf = inputsOf(baseline);
    const stored = storedOutcomes(baseline, { ...cases, runs: baseline.runs, inputs: baseline.inputs });
    this.#storedOutcomeOf = (origin, input): string | undefined =>
      origin.block === blockOf(origin.id) ? stored(factsOf(origin, input, calls.primary)) : undefined;
    this.#isNarrowed = !!(plan.selected ?? plan.shard) || calls.isNarrowed || plan.runs < (baseline.runs ?? 0);
    this.#notSent = new Map([...readOutcomes(baseline.outcomes)].filter(([, outcome]) => outcome === NOT_SENT));
  }

  /** Whether this outcome turns the gate red. */
  isChange(origin: Origin, input: MarkedCase, outcome: string): boolean {
    const stored = this.#storedOutcomeOf(origin, input) ?? NOT_SENT;
    return stored !== NOT_SENT && !fits(outcome, stored);
  }

  /** `request` is the case itself, or one that its law goes on to. */
  leavesOut(origin: Origin, input: MarkedCase, costly: CostlyParts, request = input): boolean {
    if (maskedRuleIn(this.run, request, origin.rule)) return true;
    const found = costly.foundIn(request);
    // A change may keep back the case that taught the baseline's run, as narrowing may.
    const mayNotLearn = this.#isNarrowed || costly.hasChange;
    if (!found) return mayNotLearn && this.#notSent.has(origin.id) && this.#storedOutcomeOf(origin, input) === NOT_SENT;
    // Until the gate is red anyway, it sends each case that was once sent, or a new crash could hide behind a known one.
    return found.isChange || [undefined, NOT_SENT].includes(this.#storedOutcomeOf(origin, input));
  }
}
