import { VIAS, type Via } from '../../vectors/calls.js';
import type { Request } from '../../vectors/exchange.js';
import { findRule, hasTag, USER_RULE, type Level } from '../../vectors/rules.js';
import { inputText } from '../answers/failure-text.js';
import { isAsGrave, isCostly, viaOf, type Failure } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { StoredProblem } from '../gate/baseline.js';
import { VARIES } from '../gate/outcomes.js';
import { causeOf, type Cause } from './causes.js';
import type { Run } from './run.js';
import { hasPart, outcomeOf, type FailedTrial } from './trial.js';

/** One small failing case, what it needs in order to fail, and the failures that have the same. */
export class Problem {
  /** The calls by which it has been seen to fail. */
  readonly via = new Set<Via>();
  /** Each of them has all of `needs`, so a baseline that stores the problem knows them. */
  failures: FailedTrial[] = [];
  /** Set if it fails only after other requests. Empty if none were found that make it fail again. */
  earlier?: readonly Request[];
  /** Set if it was not tried by other calls, so that a failure by any of them may be its doing. */
  mayBeOfAnyCall = false;
  /** Set if its calls leave out a step for every value. It then stands for the failures that show this, and no others. */
  cause?: Cause;
  /** As a baseline keeps it. */
  stored?: StoredProblem;

  /** `needs` are the parts without any one of which the case passes, the rarest first. */
  constructor(
    readonly rule: string,
    readonly failure: FailedTrial,
    public needs: readonly string[],
  ) {
    this.via.add(viaOf(failure.input.marks));
  }

  get level(): Level {
    return levelOf(this.rule, this.failure);
  }

  /** The need that it is named after, and never loses. */
  get mainNeed(): string | undefined {
    return this.needs.includes(this.rule) ? this.rule : this.needs[0];
  }

  explains(failure: FailedTrial): boolean {
    return this.isOfItsKind(failure) && this.isHeldBy(failure.input, failure.origin.rule);
  }

  /** Whether the failure goes by one of its calls, and goes wrong in its way. A worse failure is never its doing. */
  isOfItsKind(failure: FailedTrial): boolean {
    if (this.cause) return this.via.has(viaOf(failure.input.marks)) && causeOf(failure) === this.cause;
    if (this.failure.isKnownOnlyToItsVector) {
      const isAlike = failure.origin.kind === 'vector' && failure.outcome === this.failure.outcome;
      return failure.origin.name === this.failure.origin.name || (isAlike && isAsGrave(this.failure, failure));
    }
    const isItsCall =
      ((this.mayBeOfAnyCall || isCostly(failure)) && this.needs.length > 0) || this.via.has(viaOf(failure.input.marks));
    return isItsCall && isAsGrave(this.failure, failure);
  }

  isHeldBy({ testCase, marks }: MarkedCase, ownRule?: string): boolean {
    const isItsDirection = testCase.op === this.failure.input.testCase.op;
    return isItsDirection && this.needs.every((need) => marks.has(need) || need === ownRule);
  }

  /** Fixes the form in which a baseline keeps it. Failures that join it later don't change that. */
  asStored(): this {
    const { failure, needs } = this;
    this.stored ??= {
      input: inputText(failure),
      answer: failure.outcome === VARIES ? VARIES : outcomeOf(failure),
      case: failure.origin.id,
      op: failure.input.testCase.op,
      needs,
      via: VIAS.filter((via) => this.via.has(via)),
    };
    return this;
  }

  /** A failure that lacks a need shows that the problem does without it. */
  add(failure: FailedTrial): void {
    this.failures.push(failure);
    this.via.add(viaOf(failure.input.marks));
    this.needs = this.needs.filter((need) => hasPart(failure, need));
  }
}

export function levelOf(rule: string, { mismatch }: Failure): Level {
  const { level = 'must', guardsData = false } = findRule(rule) ?? {};
  if (mismatch.losesData) return 'must';
  return guardsData && mismatch.isHarmless ? 'should' : level;
}

/** The rule that a problem is filed under: of the first kind below that it has, the one of its vector or else the rarest. */
export function ruleFor(failure: FailedTrial, needs: readonly string[], { commonness }: Run): string {
  const { mismatch, origin, input, isKnownOnlyToItsVector } = failure;
  if (mismatch.rule || isKnownOnlyToItsVector) return mismatch.rule ?? origin.rule ?? USER_RULE.id;
  const { marks } = input;
  const { rules } = marks;
  const needed = needs.filter((need) => marks.exercises(need));
  const candidates = [
    needed.filter((rule) => levelOf(rule, failure) === 'should'),
    needed.filter((rule) => marks.refuses(rule)),
    [...rules].filter((rule) => hasTag(rule, 'call') && needed.every((need) => hasTag(need, 'common'))),
    // What it needs most is a trait, which has no rule of its own.
    [...rules].filter((rule) => rule === origin.rule && !marks.exercises(needs[0] ?? rule)),
    needed.toSorted((a, b) => Number(hasTag(a, 'common')) - Number(hasTag(b, 'common'))),
    [...rules].filter((rule) => !hasTag(rule, 'incidental')).sort((a, b) => commonness(a) - commonness(b)),
  ].find(({ length }) => length > 0);
  return candidates?.find((rule) => rule === origin.rule) ?? candidates?.[0] ?? USER_RULE.id;
}
