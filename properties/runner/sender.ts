import { setImmediate as nextTurn } from 'node:timers/promises';
import { needsServer } from '../../vectors/calls.js';
import { gaveNoAnswer, hasPassed, type Failure, type TrialResult } from '../answers/trial-result.js';
import { NO_ANSWER, NOT_SENT } from '../gate/outcomes.js';
import { caseId } from '../gate/results.js';
import type { LeavingOut } from './leaving-out.js';
import { rarestNeedOf } from './needs.js';
import type { Recorder } from './recorder.js';
import { maskedRuleIn, type Run } from './run.js';
import { failedTrial, type FailedTrial, type Trial } from './trial.js';
import { Turns } from './turns.js';

const SKIPS_TO_SEND_AGAIN = 64;

/** Sends trials in batches, and has the outcome of each recorded. */
export class Sender {
  /**
   * For each direction, the first valid case that passed. It ends each batch. If it fails there, earlier requests have
   * broken the process, which would fail every later case too, and so hide their bugs.
   */
  readonly #controls = new Map<string, Trial>();
  #batches = 0;
  /** Cases that timed out, and were then answered by a new process. */
  readonly #timeouts: FailedTrial[] = [];
  readonly #skipped: Trial[] = [];

  constructor(
    private readonly run: Run,
    private readonly recorder: Recorder,
    private readonly leavingOut: LeavingOut,
  ) {}

  async send(trials: Iterable<Trial>): Promise<void> {
    let sending: Promise<void> | undefined;
    // Each batch is drawn while the adapter works on the one before.
    for (const batch of batchesOf(trials, this.run.plan.window)) {
      await sending;
      if (this.recorder.stoppedEarly) return;
      // An implementation in this process never yields to the event loop, where signals and timers wait.
      await nextTurn();
      sending = this.#sendBatch(batch, this.#nextControls());
    }
    await sending;
  }

  /** Settles what only the whole run can show. */
  async finish(): Promise<void> {
    const { examiner } = this.run;
    const [timeout, second] = this.#timeouts;
    const again = timeout && !second && (await examiner.retryAfter(timeout.earlier(), timeout)).failure;
    if (second ?? (again && gaveNoAnswer(again))) for (const each of this.#timeouts) this.recorder.addCrash(each);
    else this.recorder.timedOutOnce = timeout?.origin.id;

    if (this.#skipped.length === 0) return;
    await examiner.restart();
    const answered = await this.#judge(this.#skipped.toReversed());
    this.recorder.dependsOnOrder = answered.some(({ result }) => isAnswered(result) && !result.skip);
  }

  #nextControls(): Trial[] {
    const batch = ++this.#batches;
    return [...this.#controls].map(([op, trial]) => {
      const origin = { ...trial.origin, id: caseId('control', `${op}#${batch}`) };
      return { ...trial, origin, isCounted: false };
    });
  }

  async #sendBatch(batch: readonly Trial[], controls: readonly Trial[] = []): Promise<void> {
    const sent = [...batch, ...controls].filter((trial) => !this.#leavesOut(trial));
    const answered = await this.#judge(sent);
    const isBroken = answered.some(({ trial, result }) => result.failure && controls.includes(trial));
    if (isBroken) await this.run.examiner.restart();
    const again: Trial[] = [];
    for (const { trial, result } of answered) {
      const { failure } = result;
      // A broken process may refuse everything, so its refusals prove nothing.
      if (result.isLost || (isBroken && !failure && trial.input.marks.refusals.size > 0)) again.push(trial);
      else
        this.#record(
          trial,
          failure && gaveNoAnswer(failure) ? await this.#afterNoAnswer(trial, result, failure) : result,
        );
    }
    if (again.length > 0 && !this.recorder.stoppedEarly) await this.#sendBatch(again);
  }

  #judge(trials: readonly Trial[]): Promise<{ trial: Trial; result: TrialResult }[]> {
    const turns = new Turns(trials.length);
    return Promise.all(
      trials.map(async (trial, place) => {
        const { origin, input } = trial;
        const result = await trial.judge(input, async (next) => {
          await turns.wait(place);
          return !this.leavingOut.leavesOut(origin, input, this.run.crashingParts, next);
        });
        turns.finish();
        return { trial, result };
      }),
    );
  }

  #leavesOut({ origin, input }: Trial): boolean {
    const { crashingParts } = this.run;
    if (!this.leavingOut.leavesOut(origin, input, crashingParts)) return false;
    this.recorder.add(origin, input, NOT_SENT);
    this.recorder.tally.noteNotSent(origin, crashingParts.foundIn(input)?.part ?? maskedRuleIn(this.run, input));
    return true;
  }

  /** Finds out whether the case alone is the cause, and if so which part of it, so that later cases can leave that out. */
  async #afterNoAnswer(trial: Trial, first: TrialResult, failure: Failure): Promise<TrialResult> {
    const { origin, input } = trial;
    const { examiner, crashingParts } = this.run;
    const isTimeout = failure.answer.kind === 'breakdown' && failure.answer.cause === 'hang';
    // Such a case may crash one time and not the next.
    if (origin.varies && !isTimeout) return first;
    const suspect = crashingParts.suspectIn(failure.input);
    const again = suspect ? first : await examiner.retryAfter([], failure);
    if (again.failure && gaveNoAnswer(again.failure)) {
      const isChange = this.leavingOut.isChange(origin, input, NO_ANSWER);
      if (!origin.varies)
        crashingParts.add(failure.input, suspect ?? (await rarestNeedOf(failure, this.run)), isChange);
      return first;
    }
    const failed = { ...failedTrial(failure, origin), outcome: NO_ANSWER };
    if (isTimeout) this.#timeouts.push(failed);
    else this.recorder.addCrash(failed);
    if (origin.kind !== 'law' && origin.kind !== 'corpus') return again;
    // The request was one of several, and the case has to go on to its end.
    const [whole] = await this.#judge([trial]);
    return whole && isAnswered(whole.result) ? whole.result : { ...again, isCutShort: true };
  }

  #record(trial: Trial, result: TrialResult): void {
    const { origin, input } = trial;
    this.recorder.addResult(trial, result);
    if (result.skip && this.#skipped.length < SKIPS_TO_SEND_AGAIN) this.#skipped.push(trial);
    const isValid = origin.kind === 'vector' && input.marks.refusals.size === 0;
    if (isValid && hasPassed(result) && !this.#controls.has(input.testCase.op))
      this.#controls.set(input.testCase.op, trial);
  }
}

function isAnswered({ isLost, failure }: TrialResult): boolean {
  return !isLost && !(failure && gaveNoAnswer(failure));
}

/** Calls to the server get batches of their own: at each, the adapter waits for this process, which would stall the rest. */
function* batchesOf(trials: Iterable<Trial>, size: number): Generator<Trial[]> {
  const [direct, served]: [Trial[], Trial[]] = [[], []];
  for (const trial of trials) {
    const batch = needsServer(trial.input.marks.limits.via) ? served : direct;
    if (batch.push(trial) === size) yield batch.splice(0);
  }
  yield* [direct, served].filter(({ length }) => length > 0);
}
