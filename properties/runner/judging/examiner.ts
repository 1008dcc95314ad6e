import type { ClassTable } from '../../../vectors/class-table.js';
import type { Outcome, Request } from '../../../vectors/exchange.js';
import type { Vector } from '../../../vectors/vector.js';
import { requestOf } from '../../cases/case.js';
import type { MarkedCase } from '../../cases/mark-case.js';
import type { Identity, Implementation } from '../../implementations/implementation.js';
import { findMismatch } from './mismatch.js';
import { Oracle } from './oracle.js';
import type { Failure, TrialResult } from './trial-result.js';

/** Puts single requests to an implementation and judges the answers. */
export class Examiner {
  /** While set, nothing is sent: the pipeline is being drained after a breakdown. */
  isPaused = false;
  readonly #oracle: Oracle | undefined;

  constructor(
    private readonly implementation: Implementation,
    readonly identity: Identity,
    readonly classes: ClassTable,
    comparesWithReference: boolean,
  ) {
    this.#oracle = comparesWithReference ? new Oracle(classes, identity.int64) : undefined;
  }

  /** Adds the verdict to `result`, and returns the outcome if it passed. Without an oracle any outcome does. */
  async ask(
    input: MarkedCase,
    result: TrialResult,
    request = requestOf(input.testCase),
    golden?: readonly Outcome[],
  ): Promise<Outcome | undefined> {
    const answer = this.isPaused ? ({ kind: 'lost' } as const) : await this.implementation.answer(request);
    if (answer.kind === 'lost') result.isLost = true;
    else if (answer.kind === 'skip') result.skip = { marks: input.marks, reason: answer.reason };
    else {
      const expected =
        golden ?? this.#oracle?.accepted(request, input.marks) ?? (answer.kind === 'breakdown' ? [] : [answer]);
      const mismatch = findMismatch(expected, answer, input.marks.persistables);
      if (mismatch) {
        const retry = golden && !this.#oracleAgrees(request, input, golden) ? undefined : this.#retry;
        result.failure = { input, request, expected, answer, mismatch, retry };
      } else if (answer.kind !== 'breakdown') {
        result.passed.push(input.marks);
        return answer;
      }
    }
    return undefined;
  }

  async tryCase(input: MarkedCase): Promise<TrialResult> {
    const result: TrialResult = { passed: [] };
    await this.ask(input, result);
    return result;
  }

  async tryVector({ request, expected }: Vector, input: MarkedCase): Promise<TrialResult> {
    const result: TrialResult = { passed: [] };
    await this.ask(input, result, request, expected);
    return result;
  }

  readonly #retry = async (input: MarkedCase): Promise<Failure | undefined> => (await this.tryCase(input)).failure;

  /** Only then can the oracle judge the smaller cases that a vector shrinks to. */
  #oracleAgrees(request: Request, { marks }: MarkedCase, golden: readonly Outcome[]): boolean {
    if (!this.#oracle || marks.isUndecided) return false;
    const accepted = this.#oracle.accepted(request, marks);
    return accepted.every((outcome) => !findMismatch(golden, outcome, marks.persistables));
  }
}
