import type { ClassTable } from '../../vectors/class-table.js';
import type { Outcome, Request } from '../../vectors/exchange.js';
import { isSameCase, requestOf } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { Answer, Breakdown, Implementation } from '../implementations/implementation.js';
import type { Calls } from './calls.js';
import { judgeAnswer } from './judge-answer.js';
import { findMismatch } from './mismatch.js';
import { Oracle } from './oracle.js';
import { RequestLog } from './request-log.js';
import { viaOf, type Failure, type TrialResult } from './trial-result.js';

/** Each costs a timeout or a restart. */
const MAX_BREAKDOWNS = { hang: 40, crash: 400, protocol: 400 };

/** Puts single requests to an implementation and judges the answers. */
export class Examiner {
  /** Set once the adapter has broken down too often to go on, to a sentence that says so. */
  givesUp: string | undefined;
  readonly #breakdowns = { hang: 0, crash: 0, protocol: 0 };
  readonly #oracle: Oracle | undefined;
  readonly #sent = new RequestLog();

  constructor(
    readonly implementation: Implementation,
    readonly calls: Calls,
    readonly classes: ClassTable,
    comparesWithReference: boolean,
  ) {
    this.#oracle = comparesWithReference ? new Oracle(classes) : undefined;
  }

  /** Gives the next request a process that has been sent nothing. */
  async restart(): Promise<void> {
    await this.implementation.restart?.();
    this.#sent.clear();
  }

  get isFresh(): boolean {
    return this.#sent.isEmpty;
  }

  /** Without judging the answer. */
  send(request: Request): Promise<Answer> {
    this.#sent.add(request);
    return this.implementation.answer(request);
  }

  requestFor({ testCase, marks }: MarkedCase): Request {
    return requestOf(testCase, this.calls.areNamed ? viaOf(marks) : undefined);
  }

  /** Adds the verdict to `result`, and returns the outcome if it passed. Without an oracle any outcome does. */
  async ask(input: MarkedCase, result: TrialResult, golden?: readonly Outcome[]): Promise<Outcome | undefined> {
    const { marks } = input;
    const request = this.requestFor(input);
    const earlier = this.earlier();
    const given = await this.send(request);
    if (given.kind === 'breakdown') this.noteBreakdown(given);
    if (given.kind === 'lost') result.isLost = true;
    else if (given.kind === 'skip') result.skip = { marks, reason: given.reason };
    else {
      const reference = (): Outcome[] | undefined =>
        this.#oracle?.accepted(request, marks, this.calls.int64Of(viaOf(marks)));
      const { answer, expected, mismatch } = judgeAnswer(given, marks, golden, reference);
      if (mismatch) result.failure = { input, request, expected, answer, mismatch, earlier, retry: this.tryCase };
      else if (answer.kind !== 'breakdown') {
        result.passed.push(marks);
        return answer;
      }
    }
    return undefined;
  }

  noteBreakdown({ cause, message }: Breakdown): void {
    // The next request goes to a new process.
    this.#sent.clear();
    if (++this.#breakdowns[cause] === MAX_BREAKDOWNS[cause])
      this.givesUp ??= `the adapter broke down ${MAX_BREAKDOWNS[cause]} times; the last time it ${message}`;
  }

  /** Judges a case in the way that this failure was judged. */
  async retry(failure: Failure, input = failure.input): Promise<TrialResult> {
    const result = await failure.retry(input);
    return result.isLost ? this.retry(failure, input) : result;
  }

  /** The same on a new process, after these requests. */
  async retryAfter(earlier: readonly Request[], failure: Failure, input = failure.input): Promise<TrialResult> {
    await this.restart();
    await Promise.all(earlier.map((request) => this.send(request)));
    return this.retry(failure, input);
  }

  /** For the request that is sent next. */
  earlier(): () => readonly Request[] {
    return this.#sent.snapshot();
  }

  readonly tryCase = (input: MarkedCase): Promise<TrialResult> => {
    const result: TrialResult = { passed: [] };
    return input.marks.isUndecided ? Promise.resolve(result) : this.ask(input, result).then(() => result);
  };

  async tryVector(input: MarkedCase, golden: readonly Outcome[]): Promise<TrialResult> {
    const result: TrialResult = { passed: [] };
    await this.ask(input, result, golden);
    if (!result.failure || this.#oracleAgrees(result.failure.request, input, golden)) return result;
    const retry = (other: MarkedCase): Promise<TrialResult> =>
      isSameCase(other.testCase, input.testCase)
        ? this.tryVector(other, golden)
        : this.#oracle
          ? this.tryCase(other)
          : Promise.resolve({ passed: [] });
    return { ...result, failure: { ...result.failure, retry, isKnownOnlyToItsVector: true } };
  }

  #oracleAgrees(request: Request, { marks }: MarkedCase, golden: readonly Outcome[]): boolean {
    if (!this.#oracle || marks.isUndecided) return false;
    const [usual] = this.#oracle.accepted(request, marks, this.calls.int64Of(viaOf(marks)));
    return !!usual && !findMismatch(golden, usual, marks.persistables);
  }
}
