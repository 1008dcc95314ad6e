import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Findings, Origin } from './blame/findings.js';
import type { BreakdownBudget } from './judging/breakdown-budget.js';
import type { Examiner } from './judging/examiner.js';
import { breakdownOf, type Failure, type TrialResult } from './judging/trial-result.js';

/** Enough to keep the adapter busy while this process generates and judges. */
export const DEFAULT_WINDOW = 384;
const TRIALS_PER_TURN = 1000;

export interface Trial {
  readonly origin: Origin;
  /** Steers by what is known when it is called, so it may be called again. */
  run(): Promise<TrialResult>;
}

export interface PipelineOptions {
  readonly examiner: Examiner;
  readonly findings: Findings;
  readonly budget: BreakdownBudget;
  /** How many trials may be in flight. */
  readonly window: number;
  /** The adapter broke down, and no case in flight makes it do so again. */
  readonly onStrayBreakdown: (failure: Failure, origin: Origin) => void;
}

interface Started<T> {
  readonly trial: T;
  readonly result: Promise<TrialResult>;
}

/**
 * Runs trials as if one after another, while keeping many in flight. `settle` gets the results in order, and has
 * the adapter to itself when one has failed. Whatever ran ahead on knowledge that has since changed is run again.
 */
export async function runInOrder<T extends Trial>(
  trials: Iterable<T>,
  settle: (trial: T, result: TrialResult) => Promise<void> | void,
  options: PipelineOptions,
): Promise<void> {
  const { examiner, findings, budget, window } = options;
  const upcoming = trials[Symbol.iterator]();
  const inFlight: Started<T>[] = [];
  const start = (trial: T): Started<T> => ({ trial, result: trial.run().then(pauseOnBreakdown) });
  const pauseOnBreakdown = (result: TrialResult): TrialResult => {
    if (isInterrupted(result)) examiner.isPaused = true;
    return result;
  };
  const drain = async (): Promise<TrialResult[]> => {
    const results = await Promise.all(inFlight.map(({ result }) => result));
    examiner.isPaused = false;
    return results;
  };

  /** Only a request sent alone shows which case breaks the adapter. */
  const rerunOneByOne = async (): Promise<void> => {
    const results = await drain();
    const territory = findings.open;
    const batch = inFlight.splice(0).map(({ trial }) => trial);
    let wasRepeated = false;
    for (const trial of batch) {
      const result = await trial.run();
      const breakdown = breakdownOf(result);
      wasRepeated ||= breakdown !== undefined;
      if (breakdown) budget.spend(breakdown);
      await settle(trial, result);
    }
    const index = results.findIndex(breakdownOf);
    const failure = results[index]?.failure;
    if (wasRepeated || findings.open !== territory || failure?.answer.kind !== 'breakdown') return;
    // A timeout that doesn't come again is as likely the machine's doing as the adapter's.
    if (failure.answer.cause !== 'hang') options.onStrayBreakdown(failure, (batch[index] as T).origin);
    budget.spend(failure.answer, true);
  };

  for (let settled = 1; ; settled++) {
    while (inFlight.length < window && !examiner.isPaused) {
      const next = upcoming.next();
      if (next.done) break;
      inFlight.push(start(next.value));
    }
    const [first] = inFlight;
    if (!first) return;
    const result = await first.result;
    const mustRerun = result.failure ? (await drain()).some(isInterrupted) : result.isLost;
    if (mustRerun) {
      await rerunOneByOne();
      continue;
    }
    inFlight.shift();
    const territory = findings.open;
    const settling = settle(first.trial, result);
    if (settling) await settling;
    if (findings.open !== territory) inFlight.push(...inFlight.splice(0).map(({ trial }) => start(trial)));
    // An in-process implementation never yields to the event loop, where signals and timers wait.
    if (settled % TRIALS_PER_TURN === 0) await nextTurn();
  }
}

function isInterrupted(result: TrialResult): boolean {
  return result.isLost === true || breakdownOf(result) !== undefined;
}
