import type { Via } from '../../vectors/entry-points.js';
import type { Request } from '../../vectors/exchange.js';
import { findRule, type Level } from '../../vectors/rules.js';
import { viaOf, type Failure } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import type { MarkedCase } from '../marks/mark-case.js';

/** A smallest failing input, and what experiments showed of it. */
export interface Problem {
  readonly rule: string;
  readonly failure: Failure;
  readonly origin: Origin;
  /** The parts without any one of which it passes, the rarest first. A later case may show that fewer will do. */
  needs: readonly string[];
  readonly failsVia: ReadonlySet<Via>;
  readonly passesVia: Set<Via>;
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
  return testCase.op === failure.input.testCase.op && !passesVia.has(viaOf(marks)) && needs.every((need) => marks.has(need));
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

/**
 * The rule that a problem is filed under. If it needs what only a `should` rule asks for, it is one of those.
 * Then it is the rule of the vector that found it, if that is needed, or else the rarest.
 */
export function nameOf(failure: Failure, needs: readonly string[], origin: Origin): string {
  const { rules } = failure.input.marks;
  const named = needs.filter((need) => findRule(need));
  const exercised = named.filter((rule) => rules.has(rule));
  const optional = exercised.filter((rule) => levelOf(rule, failure) === 'should');
  const candidates = [optional, exercised, named].find(({ length }) => length > 0) ?? [];
  const plainest = failure.request.op === 'encode' ? 'encode/root/document' : 'decode/default/root';
  return candidates.find((rule) => rule === origin.rule) ?? candidates[0] ?? plainest;
}

