import type { Via } from '../../vectors/entry-points.js';
import { findRule, USER_RULE } from '../../vectors/rules.js';
import { hasPassed, viaOf, type Failure } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import { markCase } from '../marks/mark-case.js';
import type { Experiments } from './experiments.js';
import { explain } from './explain.js';
import { findNeeds } from './needs.js';
import { holds, mayExplain, nameOf, type Problem } from './problem.js';
import { isAsGrave, shrink } from './shrink.js';
import type { VectorIndex } from './vector-index.js';

/** Past this many, a rule's next problem stands for all its other failures. They are still counted and gated. */
const MAX_PROBLEMS_A_RULE = 4;

/** Makes a problem of a failure that no known problem explains, and that a new process has too. */
export class Investigator {
  constructor(
    private readonly experiments: Experiments,
    private readonly vectors: VectorIndex,
    /** Told of a case that turned out to fail only after others. */
    private readonly onStrayed: (failure: Failure, origin: Origin) => Promise<unknown>,
  ) {}

  async investigate(failure: Failure, origin: Origin): Promise<Problem> {
    const { experiments } = this;
    if (failure.standsAlone) {
      const rule = failure.mismatch.rule ?? origin.rule ?? USER_RULE.id;
      return this.add({ rule, failure, origin, needs: [origin.rule ?? rule] });
    }
    const plainest = await this.#byPlainestCall(failure);
    const shared = plainest === failure ? failure : await explain(plainest, experiments.stateless);
    if ('problem' in shared && shared.problem.passesVia.delete(viaOf(failure.input.marks))) return shared.problem;

    let small = await shrink(plainest, experiments.on(plainest));
    if (
      small !== plainest &&
      small.answer.kind !== 'breakdown' &&
      !(await experiments.askAfter([], small.input, small))
    ) {
      // Shrinking went astray on what its own requests left behind.
      await this.onStrayed(small, origin);
      small = await shrink(plainest, experiments.on(plainest));
    }
    const needs = await this.#needsOf(small);
    const rule = small.mismatch.rule ?? nameOf(small, needs, origin, this.vectors.commonness);
    const twin = experiments.stateless.find(
      (known) => mayExplain(known, small) && needs.every((need) => known.needs.includes(need)),
    );
    if (twin) return twin;
    const isCrowded =
      experiments.stateless.filter((problem) => problem.rule === rule && !problem.variantOf).length >=
      MAX_PROBLEMS_A_RULE;
    const variantOf = await this.#shrinksInto(small, needs);
    return this.add({
      rule,
      failure: small,
      origin,
      needs: isCrowded && needs.includes(rule) ? [rule] : needs,
      variantOf,
    });
  }

  /** Asks the smallest case by every other call too, which tells a bug in shared code from a bug in one entry point. */
  async add(found: Omit<Problem, 'failsVia' | 'passesVia'>): Promise<Problem> {
    const { experiments } = this;
    const problem = { ...found, failsVia: new Set([viaOf(found.failure.input.marks)]), passesVia: new Set<Via>() };
    for (const input of experiments.byOtherCalls(found.failure)) {
      const result = await experiments.careful(found.failure).retry(input);
      if (result.failure) problem.failsVia.add(viaOf(input.marks));
      else if (hasPassed(result)) problem.passesVia.add(viaOf(input.marks));
    }
    experiments.problems.push(problem);
    return problem;
  }

  async #needsOf(small: Failure): Promise<string[]> {
    if (small.mismatch.rule) return [small.mismatch.rule];
    const options = this.experiments.on(small);
    const needs = await findNeeds(small, options, this.vectors.commonness);
    const [rarest = ''] = needs;
    if (needs.length < 2 || !findRule(rarest)) return needs;
    // The rarest is enough by itself if each of its vectors fails.
    const inputs = this.vectors.casesOf(rarest).map((testCase) => markCase(testCase, small.input.marks.limits));
    const sendable = inputs.filter(({ marks }) => marks.offLimits.size === 0);
    for (const input of sendable) if (!(await options.ask(input))) return needs;
    return sendable.length > 1 ? [rarest] : needs;
  }

  /** The known problem that the case turns into if it may shrink anywhere, so long as it keeps a rule that both need. */
  async #shrinksInto(small: Failure, needs: readonly string[]): Promise<Problem | undefined> {
    const { experiments } = this;
    for (const known of experiments.stateless) {
      const common = known.needs.filter((need) => needs.includes(need) && findRule(need));
      if (common.length === 0 || !isAsGrave(known.failure, small) || small.answer.kind === 'breakdown') continue;
      const smaller = await shrink(small, {
        ...experiments.on(small),
        strays: ({ marks }) => !common.every((need) => marks.has(need)),
      });
      const extra = needs.filter((need) => !known.failure.input.marks.has(need));
      if (holds(smaller.input, known) && !smaller.input.marks.has(extra[0] ?? '')) return known.variantOf ?? known;
    }
    return undefined;
  }

  async #byPlainestCall(failure: Failure): Promise<Failure> {
    const { experiments } = this;
    const [plainest] = experiments.examiner.calls.carrying(failure.request.op);
    const input = experiments.byOtherCalls(failure).find(({ marks }) => viaOf(marks) === plainest);
    const found = input && (await experiments.on(failure).ask(input));
    return found && isAsGrave(found, failure) ? found : failure;
  }
}
