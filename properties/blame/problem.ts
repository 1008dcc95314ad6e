import type { Via } from '../../vectors/entry-points.js';
import type { Request } from '../../vectors/exchange.js';
import { findRule, USER_RULE, type Level } from '../../vectors/rules.js';
import { viaOf, type Failure } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import type { MarkedCase } from '../marks/mark-case.js';
import { isIncidental } from './shrink.js';

/** A smallest failing input, and what experiments showed of it. */
export interface Problem {
  readonly rule: string;
  readonly failure: Failure;
  readonly origin: Origin;
  /** The parts without any one of which it passes, the rarest first. */
  readonly needs: readonly string[];
  readonly failsVia: ReadonlySet<Via>;
  readonly passesVia: Set<Via>;
  /** The problem that its case shrinks into. It is reported as that one. */
  readonly variantOf?: Problem;
  /** Present when it fails only after other requests. */
  readonly sequence?: Sequence;
}

export interface Sequence {
  /** Empty when none could be found that makes it fail again. */
  readonly earlier: readonly Request[];
  /** Whether it still fails when it is asked once more. */
  readonly lasts: boolean;
}

/** Whether the case has all that the problem needs, and goes by a call that may have the problem. */
export function holds({ marks, testCase }: MarkedCase, { needs, failure, passesVia }: Problem): boolean {
  return (
    testCase.op === failure.input.testCase.op && !passesVia.has(viaOf(marks)) && needs.every((need) => marks.has(need))
  );
}

/** A problem never stands for a failure that is graver than its own, or a warning could hide a loss of data. */
export function mayExplain(problem: Problem, { input, mismatch }: Failure): boolean {
  const own = problem.failure.mismatch;
  if (problem.sequence && problem.failure.answer.kind === 'breakdown') return false;
  if (own.rule !== undefined) return own.rule === mismatch.rule && !problem.passesVia.has(viaOf(input.marks));
  return holds(input, problem) && (!own.isHarmless || mismatch.isHarmless);
}

export function levelOf(rule: string, { mismatch }: Failure): Level {
  const { level = 'must', guardsData = false } = findRule(rule) ?? {};
  return guardsData && mismatch.isHarmless ? 'should' : level;
}

/** These come with any large case, so they name a problem only when it needs nothing else, or their vector found it. */
const OF_SIZE = /\/(long|deep|order)$/;

/**
 * The rule that a problem is filed under. If it needs what only a `should` rule asks for, it is one of those.
 * Then it is a refusal that did not come, the rule of the vector that found it, or else the rarest.
 */
export function nameOf(
  failure: Failure,
  needs: readonly string[],
  origin: Origin,
  commonness: (part: string) => number,
): string {
  const { rules, refusals } = failure.input.marks;
  const exercised = needs
    .filter((need) => rules.has(need))
    .sort((a, b) => Number(OF_SIZE.test(a)) - Number(OF_SIZE.test(b)));
  const candidates = [
    exercised.filter((rule) => levelOf(rule, failure) === 'should'),
    exercised.filter((rule) => refusals.has(rule)),
    exercised,
    [...rules].filter((rule) => !isIncidental(rule)).sort((a, b) => commonness(a) - commonness(b)),
  ].find(({ length }) => length > 0);
  return candidates?.find((rule) => rule === origin.rule) ?? candidates?.[0] ?? USER_RULE.id;
}
