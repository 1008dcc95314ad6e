import { ruleById } from '../../../vectors/rules.js';
import { steer } from '../../cases/steer.js';
import type { BreakdownBudget } from '../judging/breakdown-budget.js';
import type { Failure } from '../judging/trial-result.js';
import { chooseRule, EXCEPTION_CLASS_RULE, REPEATABLE_RULE } from './choose-rule.js';
import { Evidence } from './evidence.js';
import type { Finding, Findings, Origin } from './findings.js';
import { findKin } from './kin.js';
import { shrink } from './shrink.js';

const MAX_RED_PER_CAUSE = 2;
/** One case can hold several bugs, or lead to several sides of one. */
const MAX_ROUNDS = 5;

export interface TriageOptions {
  readonly findings: Findings;
  readonly budget: BreakdownBudget;
  /** Gives the next request a fresh process. */
  readonly restart: () => Promise<void>;
  /** The rules that the baseline lists. */
  readonly baselineRules: ReadonlySet<string>;
}

/** Turns failures into findings: one for each bug, two at most. See docs/architecture.md. */
export class Triage {
  readonly evidence = new Evidence();
  readonly #findings: Findings;

  constructor(private readonly options: TriageOptions) {
    this.#findings = options.findings;
  }

  /** The finding that accounts for the failure, made now if need be. */
  async attribute(failure: Failure, origin: Origin): Promise<Finding> {
    for (let round = 1; ; round++) {
      const rest = await this.explain(failure);
      if ('rule' in rest) return rest;
      const countBefore = this.#findings.all.length;
      const finding = await this.#investigate(rest, origin);
      if (this.#findings.all.length === countBefore || round === MAX_ROUNDS || !failure.retry) return finding;
    }
  }

  /** The known finding that accounts for the failure, or else what still fails without the known. Changes nothing. */
  async explain(failure: Failure): Promise<Finding | Failure> {
    const { symptom } = failure.mismatch;
    const involved = this.#findings.involvedIn(failure.input.marks);
    const steered = involved.length > 0 && failure.retry && steer(failure.input.testCase, this.#findings.clean);
    const remaining = steered ? await failure.retry(steered) : undefined;
    if (remaining?.answer.kind === 'breakdown') this.options.budget.spend(remaining.answer);
    if (remaining) return remaining;
    return (
      involved.find(({ symptoms }) => symptoms.has(symptom)) ?? involved.find(({ isOutright }) => isOutright) ?? failure
    );
  }

  /** Takes a failure as it is, on the word of a vector or a baseline. */
  accept(rule: string, failure: Failure, origin: Origin, kin?: Finding): Finding {
    const known = this.#findings.get(rule);
    known?.symptoms.add(failure.mismatch.symptom);
    if (known) return known;
    return this.#add({
      rule,
      failure,
      origin,
      isReachableAlone: rule !== REPEATABLE_RULE,
      symptoms: new Set([failure.mismatch.symptom]),
      isOutright: failure.answer.kind === 'breakdown' && rule !== REPEATABLE_RULE,
      kin,
    });
  }

  /** For a failure that the same request doesn't cause again. */
  acceptUnrepeatable(failure: Failure, origin: Origin): Finding {
    const explanation = 'asked again by itself it answered rightly, so an earlier request or chance played a part';
    return this.accept(
      REPEATABLE_RULE,
      { ...failure, mismatch: { symptom: failure.mismatch.symptom, explanation } },
      origin,
    );
  }

  async #investigate(failure: Failure, origin: Origin): Promise<Finding> {
    const findings = this.#findings;
    if (!failure.retry) {
      const rule = origin.rule ?? chooseRule(failure, () => 0);
      return this.accept(rule, failure, origin, await findKin(failure, rule, origin, this.options));
    }
    const small = await this.#shrinkIfRepeatable(failure);
    if (!small) {
      const finding = this.acceptUnrepeatable(failure, origin);
      if (failure.answer.kind === 'breakdown') this.options.budget.spend(failure.answer, true);
      return finding;
    }

    const { symptom } = small.mismatch;
    const outright = findings.all.filter(({ isOutright }) => isOutright);
    // What only a law finds, or what is blamed before the vectors are through, the vectors can't speak to.
    const hasEvidence = origin.kind === 'vector' && small.answer.kind !== 'breakdown';
    const rule = chooseRule(small, (id) =>
      hasEvidence ? this.evidence.suspicion(id, outright, [symptom, failure.mismatch.symptom]) : 0,
    );
    const accountsForIt = (finding: Finding): boolean =>
      finding.isOutright ||
      finding.symptoms.has(symptom) ||
      ruleById(finding.rule).narrowness > ruleById(rule).narrowness;
    const known = findings.get(rule) ?? findings.involvedIn(small.input.marks).find(accountsForIt);
    if (known) {
      known.symptoms.add(failure.mismatch.symptom);
      return known;
    }
    const kin = await findKin(small, rule, origin, this.options);
    const isOutright = small.answer.kind === 'breakdown' || this.evidence.isBrokenOutright(rule, outright);
    return this.#add({
      rule,
      failure: small,
      origin,
      isReachableAlone: origin.kind !== 'law' || failure.input.marks.rules.has(rule),
      symptoms: new Set([symptom, failure.mismatch.symptom]),
      isOutright: isOutright && rule !== EXCEPTION_CLASS_RULE,
      kin,
    });
  }

  async #shrinkIfRepeatable(failure: Failure): Promise<Failure | undefined> {
    const { budget, restart } = this.options;
    const findings = this.#findings;
    const isBreakdown = failure.answer.kind === 'breakdown';
    if (!isBreakdown && findings.get(REPEATABLE_RULE)?.symptoms.has(failure.mismatch.symptom)) return undefined;
    if (!(await failure.retry?.(failure.input))) return undefined;

    const holdsKnown = findings.involvedIn(failure.input.marks).length > 0;
    const territory = holdsKnown ? findings.open : findings.clean;
    const small = await shrink(failure, { territory, budget, keepSymptom: isBreakdown || holdsKnown });
    // After a breakdown the process is new, so that retry was on a fresh one already.
    if (isBreakdown && small === failure) return small;
    await restart();
    return (await small.retry?.(small.input)) && small;
  }

  #add(finding: Omit<Finding, 'isMasked'>): Finding {
    return this.#findings.add({ ...finding, isMasked: finding.kin && this.#masks(finding.kin, finding) });
  }

  #masks(kin: Finding, { rule, origin }: Finding): boolean {
    const red = this.#findings.all.filter((finding) => (finding === kin || finding.kin === kin) && !finding.isMasked);
    if (ruleById(rule).level === 'must' && red.every((finding) => ruleById(finding.rule).level === 'should'))
      return false;
    // Which side of a known bug a law meets depends on the seed, and a baseline has to hold on every seed.
    return red.length >= MAX_RED_PER_CAUSE || (origin.kind === 'law' && this.options.baselineRules.has(kin.rule));
  }
}
