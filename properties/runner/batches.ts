import { setImmediate as nextTurn } from 'node:timers/promises';
import { needsServer } from '../../vectors/entry-points.js';
import type { Examiner } from '../answers/examiner.js';
import { breakdownOf, type TrialResult } from '../answers/trial-result.js';
import type { Trial } from './trial.js';

/** Enough to keep the adapter busy while this process generates and judges. */
export const DEFAULT_WINDOW = 256;
const SMALLEST_BATCH = 8;

/**
 * Runs trials a batch at a time, and settles their results in order with the adapter idle. `settle` says whether the
 * rest of the batch has to run again: the process that answered it was in a bad state, or broke down.
 */
export async function runInBatches(
  trials: Iterable<Trial>,
  sendable: (trial: Trial) => Trial | undefined,
  settle: (trial: Trial, result: TrialResult) => Promise<boolean> | undefined,
  examiner: Examiner,
  window: number,
): Promise<void> {
  const upcoming = trials[Symbol.iterator]();
  let waiting: Trial[] = [];
  const take = (): Trial | undefined => {
    for (let trial; (trial = waiting.shift() ?? (upcoming.next().value as Trial | undefined));) {
      const safe = sendable(trial);
      if (safe) return safe;
    }
    return undefined;
  };
  const pauseIfBroken = (result: TrialResult): TrialResult => {
    if (result.isLost || breakdownOf(result)) examiner.isPaused = true;
    return result;
  };
  for (let size = window, oneByOne = 0; ; size = Math.min(2 * size, window)) {
    const batch: Trial[] = [];
    const running: Promise<TrialResult>[] = [];
    for (let trial = take(); trial; trial = batch.length < (oneByOne > 0 ? 1 : size) ? take() : undefined) {
      batch.push(trial);
      running.push(trial.judge(trial.input).then(pauseIfBroken));
    }
    if (batch.length === 0) return;
    oneByOne--;
    // The next batch is drawn while the adapter works on this one.
    for (let next; waiting.length < size && !(next = upcoming.next()).done;) waiting.push(next.value);
    const results = await Promise.all(running);
    examiner.isPaused = false;
    for (const [index, result] of results.entries()) {
      const settling = result.isLost ? undefined : settle(batch[index] as Trial, result);
      if (!result.isLost && !(settling && (await settling))) continue;
      waiting = [...batch.slice(result.isLost && batch.length > 1 ? index : index + 1), ...waiting];
      // Behind a breakdown that no case has owned up to, only a request sent alone shows which one it is.
      if (result.isLost && batch.length > 1) oneByOne = Math.max(0, results.findIndex(breakdownOf)) - index + 1;
      size = SMALLEST_BATCH / 2;
      break;
    }
    // An in-process implementation never yields to the event loop, where signals and timers wait.
    await nextTurn();
  }
}

const SERVER_TRIALS_TOGETHER = 512;

/** The adapter waits for this process at each call to the server, which would stall a batch of the others. */
export function* withServerCallsTogether(trials: Iterable<Trial>): Generator<Trial> {
  const waiting: Trial[] = [];
  for (const trial of trials) {
    if (!needsServer(trial.input.marks.limits.via)) yield trial;
    else if (waiting.push(trial) === SERVER_TRIALS_TOGETHER) yield* waiting.splice(0);
  }
  yield* waiting;
}
