import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import type { ClassTable } from '../../vectors/class-table.js';
import type { Int64Mode, Outcome, Request } from '../../vectors/exchange.js';
import type { ArrayValue, ObjectValue, Value } from '../../vectors/value.js';
import type { Examiner } from '../answers/examiner.js';
import { isFreeToRefuse } from '../answers/judge-answer.js';
import { findMismatch, INVALID_BSON, REFUSED_VALID_INPUT, type Mismatch } from '../answers/mismatch.js';
import { viaOf, type TrialResult } from '../answers/trial-result.js';
import { decoding, encoding, isSameCase, type Case } from '../cases/case.js';
import { markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import type { Limits } from '../cases/marks/marks.js';
import type { LawDefinition, LawSubject } from './law.js';

type LawCheck = Pick<LawDefinition, 'check'>;

/** Unwinds a law once its result is settled. One instance, since it is thrown often and never shown. */
const SETTLED = new Error('The trial is settled');

/** Asked before each request that a law makes of its own, beside the case itself. */
export type MayGoOn = (next: MarkedCase) => Promise<boolean>;

/** Puts one case of a law to the implementation. It is complete if the law asked something, and came to its end. */
export async function tryLaw(
  law: LawCheck,
  input: MarkedCase,
  examiner: Examiner,
  mayGoOn: MayGoOn = () => Promise.resolve(true),
): Promise<TrialResult & { readonly isComplete?: boolean }> {
  const trial = new LawTrial(law, input, examiner, mayGoOn);
  try {
    await law.check(input, trial);
    return { ...trial.result, isComplete: trial.result.passed.length > 0 };
  } catch (error) {
    if (error !== SETTLED) throw error;
  }
  return trial.result;
}

class LawTrial implements LawSubject {
  readonly result: TrialResult = { passed: [] };
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
  #latest:
    { readonly marked: MarkedCase; readonly outcome: Outcome; readonly earlier: () => readonly Request[] } | undefined;

  constructor(
    private readonly law: LawCheck,
    private readonly input: MarkedCase,
    private readonly examiner: Examiner,
    private readonly mayGoOn: MayGoOn,
  ) {
    this.classes = examiner.classes;
    this.int64 = examiner.calls.int64Of(this.#limitsFor('decode').via ?? examiner.calls.primary);
  }

  async outcomeOf(testCase: Case): Promise<Outcome> {
    const marked = isSameCase(testCase, this.input.testCase)
      ? this.input
      : markCase(testCase, this.#limitsFor(testCase.op));
    const hasCall = this.examiner.calls.carrying(testCase.op).length > 0;
    if (!hasCall || marked.marks.offLimits.size > 0) throw SETTLED;
    const isFirst = !this.#latest && marked === this.input;
    if (!isFirst && !(await this.mayGoOn(marked))) {
      this.result.isCutShort = true;
      throw SETTLED;
    }
    const earlier = this.examiner.earlier();
    const outcome = await this.examiner.ask(marked, this.result);
    if (!outcome) throw SETTLED;
    this.#latest = { marked, outcome, earlier };
    return outcome;
  }

  /** A law that goes both ways takes its own call where that can carry the request, and else the plainest. */
  #limitsFor(op: Case['op']): Limits {
    const { marks } = this.input;
    const { calls } = this.examiner;
    return calls.carrying(op).includes(viaOf(marks))
      ? marks.limits
      : calls.limitsOf(calls.carrying(op)[0] ?? viaOf(marks));
  }

  async encode(value: Value): Promise<ObjectValue> {
    const outcome = await this.outcomeOf(encoding(value));
    if (outcome.kind !== 'bson') return this.#refused();
    const tree = readBsonOrDamage(outcome.bson);
    return tree.kind === 'object' ? tree : this.fail(INVALID_BSON);
  }

  async decode(document: ObjectValue, typeMap?: ArrayValue): Promise<Value> {
    const outcome = await this.outcomeOf(decoding(document, typeMap));
    return outcome.kind === 'value' ? outcome.value : this.#refused();
  }

  expectResult(expected: Value): void {
    const isEncoding = this.#latest?.outcome.kind === 'bson';
    this.expectOutcome(isEncoding ? { kind: 'bson', bson: writeBson(expected) } : { kind: 'value', value: expected });
  }

  expectOutcome(...accepted: Outcome[]): void {
    // Where the oracle has allowed a refusal that the law did not foresee, there is nothing left to compare.
    const { outcome, marked } = this.#latest ?? {};
    if (outcome?.kind === 'error' && marked && isFreeToRefuse(outcome.className, marked.marks)) throw SETTLED;
    const mismatch = outcome && findMismatch(accepted, outcome, this.input.marks.persistables);
    if (mismatch) this.#settleAsFailed(mismatch, accepted);
  }

  fail(explanation: string): never {
    return this.#settleAsFailed({ isHarmless: false, explanation }, []);
  }

  #refused(): never {
    const marks = this.#latest?.marked.marks;
    if (marks && marks.refusals.size + marks.tolerated.size > 0) throw SETTLED;
    return this.fail(REFUSED_VALID_INPUT);
  }

  #settleAsFailed(mismatch: Mismatch, expected: readonly Outcome[]): never {
    if (!this.#latest) throw new TypeError('A law failed before it asked anything');
    const { marked, outcome, earlier } = this.#latest;
    this.result.passed.pop();
    this.result.failure = {
      input: this.input,
      request: this.examiner.requestFor(marked),
      earlier,
      expected,
      answer: outcome,
      isOfLaw: true,
      mismatch,
      retry: (other): Promise<TrialResult> => tryLaw(this.law, other, this.examiner, this.mayGoOn),
    };
    throw SETTLED;
  }
}
