import { setImmediate as nextTurn } from 'node:timers/promises';
import { needsServer } from '../../vectors/entry-points.js';
import { gaveNoAnswer, hasPassed, type Failure, type TrialResult } from '../answers/trial-result.js';
import { isSendable } from '../cases/marks/mark-case.js';
import type { ListedProblem } from '../report/gate.js';
import { compared } from './compare.js';
import { corpusTrials } from './corpus-trials.js';
import { fixedTrials, replayTrials, RESTING_RULES, userTrials } from './fixed-trials.js';
import { lawTrials } from './law-trials.js';
import { searchForLeaks } from './memory/leaks.js';
import { rarestNeedOf } from './needs.js';
import { isWanted, type Run } from './run.js';
import { Tally } from './tally.js';
import { failedCase, type FailedCase, type Trial } from './trial.js';

/** A long search keeps no more known failures past the first number, and ends at the second, to bound its memory. */
const MANY_FAILURES = 20_000;
const MAX_FAILURES = 60_000;

export interface Judged {
  /** In the order in which they were sent. */
  readonly failures: readonly FailedCase[];
  /** Cases that got no answer, and then got one from a new process. */
  readonly crashes: readonly FailedCase[];
  /** The baseline's problems whose own cases pass. */
  readonly mended: ReadonlySet<ListedProblem>;
  readonly tally: Tally;
  readonly stoppedEarly: string | undefined;
}

/** Step 1: sends every case, and records its outcome. The fixed cases come first, so that no seed changes theirs. */
export async function judge(run: Run): Promise<Judged> {
  const { plan, examiner } = run;
  const judged = new Judging(run);
  const { tally } = judged;
  const resting: Trial[] = [];
  await judged.send(fixedTrials(run, tally, resting));
  for (const { id, restsOn } of RESTING_RULES) {
    if (!judged.failures.some(({ origin }) => origin.rule === restsOn)) continue;
    examiner.calls.avoid(id);
    tally.maskedBy.set(id, restsOn ?? '');
  }
  await judged.send(resting.filter(({ input, origin }) => isSendable(input) && !tally.maskedBy.has(origin.rule ?? '')));
  await judged.send(userTrials(run, tally));
  if (plan.corpus) await judged.send(corpusTrials(run, plan.corpus, tally.corpus));
  await judged.send(lawTrials(run, tally));
  await judged.send(replayTrials(run), { isAfresh: true });
  if (!judged.stoppedEarly) await searchForLeaks(run, judged);
  const { crashes, mended, stoppedEarly } = judged;
  const failures = judged.failures.filter(({ input, origin, mismatch }) =>
    isWanted(run, input, origin.rule, mismatch.rule),
  );
  return { failures, crashes, mended, tally, stoppedEarly };
}

export class Judging {
  readonly failures: FailedCase[] = [];
  readonly crashes: FailedCase[] = [];
  readonly mended = new Set<ListedProblem>();
  readonly tally: Tally;
  /** For each direction, the first valid case that passed. It ends each batch, and shows whether the process is still sound. */
  readonly #canaries = new Map<string, Trial>();

  constructor(private readonly run: Run) {
    this.tally = new Tally(run.plan.selected);
  }

  get stoppedEarly(): string | undefined {
    return (
      this.run.examiner.givesUp ?? (this.failures.length >= MAX_FAILURES ? `${MAX_FAILURES} cases failed` : undefined)
    );
  }

  async send(trials: Iterable<Trial>, { isAfresh = false } = {}): Promise<void> {
    let sending: Promise<void> | undefined;
    // Each batch is drawn while the adapter works on the one before.
    for (const batch of batchesOf(trials, this.run.plan.window)) {
      await sending;
      if (this.stoppedEarly) return;
      if (isAfresh && !sending) await this.run.examiner.restart();
      // An implementation in this process never yields to the event loop, where signals and timers wait.
      await nextTurn();
      sending = this.#sendBatch(batch, [...this.#canaries.values()]);
    }
    await sending;
  }

  async #sendBatch(batch: readonly Trial[], canaries: readonly Trial[] = []): Promise<void> {
    const sent = [...batch, ...canaries].filter((trial) => !this.#withholds(trial));
    const answered = await Promise.all(sent.map(async (trial) => ({ trial, result: await trial.judge(trial.input) })));
    const isSpoilt = answered.some(({ trial, result }) => result.failure && canaries.includes(trial));
    if (isSpoilt) await this.run.examiner.restart();
    const again: Trial[] = [];
    for (const { trial, result } of answered) {
      const { failure } = result;
      // A spoilt process may refuse everything, so its refusals prove nothing.
      if (result.isLost || (isSpoilt && !failure && trial.input.marks.refusals.size > 0)) again.push(trial);
      else if (!failure || !gaveNoAnswer(failure) || trial.origin.varies) this.#record(trial, result);
      else if (!this.#withholds(trial)) this.#record(trial, await this.#afterNoAnswer(trial, result, failure));
    }
    if (again.length > 0 && !this.stoppedEarly) await this.#sendBatch(again);
  }

  /** What the baseline lists is always sent, or it would seem mended. */
  #withholds(trial: Trial): boolean {
    const { id = '', replays } = trial.origin;
    const hazard = this.run.hazards.foundIn(trial.input);
    if (!hazard || replays || this.run.gate.outcomes.has(id)) return false;
    this.tally.noteWithheld(trial.origin, hazard.part);
    return true;
  }

  /** Each later case with the same part would cost a process or a timeout too, so that part is found at once. */
  async #afterNoAnswer({ origin }: Trial, first: TrialResult, failure: Failure): Promise<TrialResult> {
    const { examiner, hazards } = this.run;
    if (hazards.spreadTo(failure.input)) return first;
    const again = await examiner.retryAfter([], failure);
    if (again.failure && gaveNoAnswer(again.failure)) {
      hazards.add(failure.input, await rarestNeedOf(failure, this.run));
      return first;
    }
    // A timeout that does not come again is as likely the machine's doing as the adapter's.
    const isTimeout = failure.answer.kind === 'breakdown' && failure.answer.cause === 'hang';
    const repeated = isTimeout ? (await examiner.retryAfter(failure.earlier(), failure)).failure : failure;
    if (repeated && gaveNoAnswer(repeated)) this.crashes.push(failedCase(failure, { ...origin, id: undefined }));
    return { ...again, passed: [...first.passed, ...again.passed] };
  }

  #record(trial: Trial, result: TrialResult): void {
    const { origin } = trial;
    this.tally.add(trial, result);
    trial.onResult?.(result);
    const { op } = trial.input.testCase;
    if (
      origin.kind === 'vector' &&
      !this.#canaries.has(op) &&
      hasPassed(result) &&
      trial.input.marks.refusals.size === 0
    )
      this.#canaries.set(op, { ...trial, origin: { ...origin, id: undefined }, isCounted: false });
    if (origin.kind === 'law') this.run.plan.onProgress?.(this.tally.cases);
    if (origin.replays && hasPassed(result)) this.mended.add(origin.replays);
    const failure = result.failure && failedCase(result.failure, origin);
    if (!failure) return;
    const isSurplus = origin.kind === 'law' && this.failures.length > MANY_FAILURES;
    if (!isSurplus || compared(failure, this.run.gate).status !== 'known') this.failures.push(failure);
  }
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
