import type { Via } from '../../vectors/entry-points.js';
import { REPEATABLE_RULE, USER_RULE } from '../../vectors/rules.js';
import type { Examiner } from '../judge/examiner.js';
import { breakdownOf, hasPassed, viaOf, type Failure, type TrialResult } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import { isSendable, markCase, type MarkedCase } from '../marks/mark-case.js';
import { BreakdownBudget } from './breakdown-budget.js';
import { explain, type Explanation } from './explain.js';
import { findNeeds } from './needs.js';
import { holds, mayExplain, nameOf, type Problem } from './problem.js';
import { askAfter, shortestSequence, simplerSequence } from './sequence.js';
import type { VectorIndex } from './vector-index.js';
import { isAsGrave, shrink, type ShrinkOptions } from './shrink.js';

/** One case can hold several bugs. */
const MAX_ROUNDS = 4;
/** Past this many, a rule's next problem stands for all its other failures. They are still counted and gated. */
const MAX_PROBLEMS_A_RULE = 4;
const EFFORT_OF_RESTART = 100;

export interface Attribution extends Partial<Explanation> {
  /** What the case gave on a new process, where that is not what it gave at first. */
  readonly afresh?: TrialResult;
}

/** Turns failures into problems. docs/architecture.md explains how. */
export class Blame {
  readonly problems: Problem[] = [];
  readonly budget = new BreakdownBudget();

  constructor(
    private readonly examiner: Examiner,
    private readonly vectors: VectorIndex,
  ) {}

  /** Finds the problem behind a failure, or makes one of it. */
  async attribute(failure: Failure, origin: Origin): Promise<Attribution> {
    if (failure.standsAlone && origin.kind === 'user vector') return this.#standingAlone(failure, origin);
    const isBreakdown = failure.answer.kind === 'breakdown';
    // What a fixed case gives is recorded, so it must not be an earlier request's doing.
    const isRecorded = origin.kind !== 'law';
    const again = isRecorded && !isBreakdown ? await failure.retry(failure.input) : undefined;
    const isSteady = !again || again.failure?.mismatch.explanation === failure.mismatch.explanation;
    let rest = isSteady && !isBreakdown ? await explain(failure, this.problems, origin.rule) : failure;
    if ('problem' in rest && !(isRecorded && rest.problem.sequence)) return rest;

    const lasts = isSteady && (isRecorded || isBreakdown || !!(await failure.retry(failure.input)).failure);
    await this.examiner.restart();
    const afresh = this.#spent(await failure.retry(failure.input));
    if (!afresh.failure) {
      return { afresh, ...(hasPassed(afresh) && (await this.#afterOthers(failure, origin, lasts))) };
    }
    const isSame = afresh.failure.mismatch.explanation === failure.mismatch.explanation;
    const careful = this.#carefully(afresh.failure);
    const alone = (): Problem[] => this.problems.filter(({ sequence }) => !sequence);
    rest = await explain(careful, alone(), origin.rule);
    for (let round = 1; !('problem' in rest); round++) {
      const problem = await this.#investigate(rest, origin);
      const next: Explanation | Failure = await explain(careful, alone(), origin.rule);
      rest = 'problem' in next || round < MAX_ROUNDS ? next : { problem, clearsRule: false };
    }
    return isSame ? rest : { ...rest, afresh };
  }

  async #standingAlone(failure: Failure, origin: Origin): Promise<Explanation> {
    const rule = origin.rule ?? USER_RULE.id;
    const known = this.problems.find((problem) => problem.origin.kind === origin.kind && problem.origin.name === origin.name);
    const problem = known ?? (await this.#add({ rule, failure, origin, needs: [`the vector ${origin.name}`] }));
    return { problem, clearsRule: false };
  }

  async #investigate(failure: Failure, origin: Origin): Promise<Problem> {
    if (failure.standsAlone) {
      const rule = failure.mismatch.rule ?? origin.rule ?? USER_RULE.id;
      return this.#add({ rule, failure, origin, needs: [origin.rule ?? rule] });
    }
    const plainest = await this.#byPlainestCall(failure);
    const shared = plainest === failure ? failure : await explain(plainest, this.problems.filter(({ sequence }) => !sequence));
    if ('problem' in shared) {
      shared.problem.passesVia.delete(viaOf(failure.input.marks));
      return shared.problem;
    }
    const options = this.#experimentsOn(plainest);
    let small = await shrink(plainest, options);
    if (small !== plainest && small.answer.kind !== 'breakdown' && !(await askAfter([], small.input, small, this.examiner))) {
      // Shrinking went astray on what its own requests left behind.
      await this.#afterOthers(small, origin, true);
      small = await shrink(plainest, this.#experimentsOn(plainest));
    }
    const ownRule = small.mismatch.rule;
    const found = ownRule ? [ownRule] : await findNeeds(small, this.#experimentsOn(small), this.vectors.commonness);
    const rule = ownRule ?? nameOf(small, found, origin);
    const isCrowded = this.problems.filter((problem) => problem.rule === rule).length >= MAX_PROBLEMS_A_RULE;
    const isEnough = found[0] === rule && found.length > 1 && (await this.#alwaysFails(rule, small));
    const needs = (isCrowded && found.includes(rule)) || isEnough ? [rule] : found;
    return (await this.#knownAs(small, rule, needs)) ?? this.#add({ rule, failure: small, origin, needs });
  }

  /** Whether the rule's part is enough by itself: each of its vectors fails. A breakdown is too costly to try for. */
  async #alwaysFails(rule: string, small: Failure): Promise<boolean> {
    if (small.answer.kind === 'breakdown') return true;
    const { ask } = this.#experimentsOn(small);
    const inputs = this.vectors.casesOf(rule).map((testCase) => markCase(testCase, small.input.marks.limits));
    const sendable = inputs.filter(({ marks }) => marks.offLimits.size === 0);
    for (const input of sendable) if (!(await ask(input))) return false;
    return sendable.length > 1;
  }

  /** A case with the rarest need of a known problem, which shrinks into that problem, shows that it needs less than it seemed. */
  async #knownAs(small: Failure, rule: string, needs: readonly string[]): Promise<Problem | undefined> {
    const alike = this.problems.filter((known) => !known.sequence && known.rule === rule && known.needs[0] === needs[0]);
    if (alike.length === 0) return undefined;
    const { ask } = this.#experimentsOn(small);
    const smaller = await shrink(small, { ask, strays: ({ marks }) => !marks.has(needs[0] ?? rule) });
    const known = alike.find((problem) => mayExplain(problem, smaller));
    if (known) known.needs = known.needs.filter((need) => needs.includes(need));
    return known;
  }

  /** A case that fails after other requests, and not on a new process. */
  async #afterOthers(failure: Failure, origin: Origin, lasts: boolean): Promise<Explanation | undefined> {
    const { examiner } = this;
    if (failure.answer.kind === 'breakdown') this.budget.spend(failure.answer, true);
    const isBreakdown = failure.answer.kind === 'breakdown';
    const known = this.problems.find(
      (problem) => problem.sequence && (problem.failure.answer.kind === 'breakdown') === isBreakdown &&
        (isBreakdown || problem.sequence.earlier.length === 0 || (problem.sequence.lasts === lasts && mayExplain(problem, failure))),
    );
    if (known) return { problem: known, clearsRule: true };
    const isHang = failure.answer.kind === 'breakdown' && failure.answer.cause === 'hang';
    const shortest = await shortestSequence(failure, examiner);
    // A timeout that doesn't come again is as likely the machine's doing as the adapter's.
    if (isHang && !shortest) return undefined;
    let [small, earlier, needs] = [failure, shortest ?? [], [] as string[]];
    // A crash that needs earlier requests hangs on the layout of memory, which any change upsets.
    if (shortest && !failure.standsAlone && failure.answer.kind !== 'breakdown') {
      const ask: ShrinkOptions['ask'] = async (input) => {
        const found = await askAfter(earlier, input, failure, examiner);
        return found && !(await askAfter([], input, failure, examiner)) ? found : undefined;
      };
      const options = { ...this.#experimentsOn(failure), ask, effortOfAsking: EFFORT_OF_RESTART };
      small = await shrink(failure, options);
      earlier = await simplerSequence(earlier, small, examiner);
      needs = await findNeeds(small, options, this.vectors.commonness);
    }
    await examiner.restart();
    const failsVia = new Set([viaOf(small.input.marks)]);
    const problem = { rule: REPEATABLE_RULE, failure: small, origin, needs, failsVia, passesVia: new Set<Via>(), sequence: { earlier, lasts } };
    this.problems.push(problem);
    return { problem, clearsRule: true };
  }

  /** Asks the smallest case by every other call too, which tells a bug in shared code from a bug in one entry point. */
  async #add(found: Omit<Problem, 'failsVia' | 'passesVia'>): Promise<Problem> {
    const own = viaOf(found.failure.input.marks);
    const problem = { ...found, failsVia: new Set([own]), passesVia: new Set<Via>() };
    for (const input of this.#byOtherCalls(found.failure)) {
      const result = this.#spent(await this.#carefully(found.failure).retry(input));
      if (result.failure) problem.failsVia.add(viaOf(input.marks));
      else if (hasPassed(result)) problem.passesVia.add(viaOf(input.marks));
    }
    this.problems.push(problem);
    return problem;
  }

  async #byPlainestCall(failure: Failure): Promise<Failure> {
    const [plainest] = this.examiner.calls.carrying(failure.request.op);
    const input = this.#byOtherCalls(failure).find(({ marks }) => viaOf(marks) === plainest);
    const found = input && (await this.#experimentsOn(failure).ask(input));
    return found && isAsGrave(found, failure) ? found : failure;
  }

  #byOtherCalls({ input: { testCase, marks } }: Failure): MarkedCase[] {
    const { calls } = this.examiner;
    const others = calls.carrying(testCase.op).filter((via) => via !== viaOf(marks));
    return others.map((via) => markCase(testCase, calls.limitsOf(via))).filter(isSendable);
  }

  #experimentsOn(failure: Failure): ShrinkOptions {
    const { retry } = this.#carefully(failure);
    const absent = this.problems.filter((problem) => !problem.sequence && !problem.failure.mismatch.rule && !holds(failure.input, problem));
    return {
      ask: async (input) => this.#spent(await retry(input)).failure,
      strays: (input) => absent.some((problem) => holds(input, problem)),
    };
  }

  /** Once answers are known to depend on earlier requests, a failure is believed only of a new process. */
  #carefully(failure: Failure): Failure {
    if (!this.problems.some((problem) => problem.sequence && problem.failure.answer.kind !== 'breakdown')) return failure;
    const retry = async (input: MarkedCase): Promise<TrialResult> => {
      const wasFresh = this.examiner.isFresh;
      let result = await failure.retry(input);
      if (result.failure && !wasFresh && !breakdownOf(result)) {
        await this.examiner.restart();
        result = await failure.retry(input);
      }
      return result.failure ? { ...result, failure: { ...result.failure, retry } } : result;
    };
    return { ...failure, retry };
  }

  #spent(result: TrialResult): TrialResult {
    const breakdown = breakdownOf(result);
    if (breakdown) this.budget.spend(breakdown);
    return result;
  }
}
