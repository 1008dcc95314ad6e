import type { Standing } from '../report/gate.js';
import { hasPassed, type Failure, type TrialResult } from '../answers/trial-result.js';
import type { Trial } from '../runner/trial.js';
import { inBulk, type Experiments } from './experiments.js';
import type { Explanation } from './join.js';
import type { StateProblems } from './state.js';

/** A failure whose problem is yet to be found. */
export interface Suspect {
  readonly trial: Trial;
  readonly standing: Standing;
  readonly first: Failure;
  /** What still fails with known problems taken out. */
  failure: Failure;
  readonly lasts?: boolean;
  /** Set if it passed on another process. */
  afresh?: TrialResult;
  /** It keeps a line in the baseline: it has one, or other cases may have mended its answer, as by filling a cache. */
  isUnsure?: boolean;
  explanation?: Explanation;
}

export function isOpen({ explanation, afresh }: Suspect): boolean {
  return !explanation && !afresh;
}

/** It is mostly refusals that leave state behind. */
export function refusalsLast(suspects: readonly Suspect[]): Suspect[][] {
  return [false, true].map((wanted) => suspects.filter(({ first }) => first.input.marks.refusals.size > 0 === wanted));
}

/** Asks failures again, and puts those that pass down to earlier requests. */
export class Retrials {
  constructor(
    private readonly experiments: Experiments,
    private readonly state: StateProblems,
  ) {}

  /** Takes out the unlisted cases that a new process passes. All are sent, so that each run takes out the same. */
  async sift(suspects: readonly Suspect[]): Promise<void> {
    const { experiments } = this;
    await experiments.examiner.restart();
    for (const [suspect, afresh] of await this.#passing(suspects))
      if (suspect.standing !== 'listed') await this.#blameState(suspect, afresh);
    if (experiments.hasState) await experiments.examiner.restart();
  }

  /** On the process as it is. `alone` has just passed as its first case. */
  async retry(suspects: readonly Suspect[], alone?: readonly [Suspect, TrialResult]): Promise<void> {
    const passing = await this.#passing(suspects);
    if (alone) await this.#blameState(...alone);
    for (const [suspect, afresh] of passing) await this.#blameState(suspect, afresh, true);
  }

  async #passing(suspects: readonly Suspect[]): Promise<(readonly [Suspect, TrialResult])[]> {
    const again = await inBulk(
      refusalsLast(suspects).flat(),
      async (each) => [each, await this.experiments.ask(each.first, each.first.input)] as const,
    );
    return again.filter(([, result]) => hasPassed(result));
  }

  async #blameState(suspect: Suspect, afresh: TrialResult, wasAfterOthers = false): Promise<void> {
    const { first, trial, lasts, standing } = suspect;
    suspect.afresh = afresh;
    suspect.isUnsure = standing === 'listed' || (wasAfterOthers && first.answer.kind !== 'error');
    const problem = await this.state.problemOf({ failure: first, origin: trial.origin, lasts });
    suspect.explanation = problem && { problem, clearsRule: true };
  }
}
