import { entryPointOf, type Via } from '../../vectors/entry-points.js';
import { writeRequest, type Request } from '../../vectors/exchange.js';
import { findRule, USER_RULE, type Level } from '../../vectors/rules.js';
import { childrenOf } from '../../vectors/value.js';
import type { StoredProblem } from '../report/baseline.js';
import { gaveNoAnswer, viaOf, type Failure } from '../answers/trial-result.js';
import type { Origin } from './trial.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { isIncidental } from './shrink.js';

/** A smallest failing input, and what experiments showed of it. */
export interface Problem {
  readonly rule: string;
  readonly failure: Failure;
  readonly origin: Origin;
  /** The parts without any one of which it passes, the rarest first. */
  readonly needs: readonly string[];
  /** The calls by which it has been seen to fail alike. */
  readonly failsVia: Set<Via>;
  /** For one that gives no answer, the entry points at which its case got one. */
  readonly spares?: readonly string[];
  /** The problem that its case shrinks into. It is reported as that one. */
  readonly variantOf?: Problem;
  /** Present when it fails only after other requests. */
  readonly sequence?: Sequence;
  /** Another process gave another wrong answer. */
  readonly varies?: boolean;
  /** The baseline has it, so it can't stand for a regression. */
  readonly isKnown: boolean;
  /** How the baseline has it, or false for one that it need not keep. */
  readonly stored?: StoredProblem | false;
}

export interface Sequence {
  /** Empty when none could be found that makes it fail again. */
  readonly earlier: readonly Request[];
  /** Whether it still fails when it is asked once more. */
  readonly lasts: boolean;
  crashes?: number;
}

export function hasNeedsOf({ needs, failure }: Problem, { marks, testCase }: MarkedCase): boolean {
  return testCase.op === failure.input.testCase.op && needs.every((need) => marks.has(need));
}

/** Whether the case has all that the problem needs, and goes by a call that has the problem. */
export function holds(input: MarkedCase, problem: Problem): boolean {
  if (problem.failure.standsAlone || (problem.needs.length === 0 && !spoilsEverything(problem))) return false;
  return (!!problem.sequence || problem.failsVia.has(viaOf(input.marks))) && hasNeedsOf(problem, input);
}

/** Whether the case would probably end or hang the adapter, as this problem does. */
export function risks(input: MarkedCase, problem: Problem): boolean {
  const isElsewhere = problem.needs.length > 0 && !problem.spares?.includes(entryPointOf(viaOf(input.marks)));
  return holds(input, problem) || (isElsewhere && hasNeedsOf(problem, input));
}

/** It fails with every part of a case made plain, so no other case can be told from it. */
export function spoilsEverything({
  needs,
  sequence,
  failure: {
    input: { testCase },
  },
}: Problem): boolean {
  if (needs.length > 0 || sequence) return false;
  const root = testCase.op === 'encode' ? testCase.value : testCase.document;
  const isBare = testCase.op === 'encode' || (testCase.typeMap.entries.length === 0 && !testCase.steps && !testCase.as);
  return isBare && childrenOf(root).length <= 1 && childrenOf(root).every(({ kind }) => kind === 'null');
}

/** A problem never stands for a failure that is graver than its own, or a warning could hide a loss of data. */
export function mayExplain(problem: Problem, failure: Failure): boolean {
  const [own, other] = [problem.failure.mismatch, failure.mismatch];
  const isOfItsKind =
    gaveNoAnswer(problem.failure) === gaveNoAnswer(failure) && (own.rule ?? other.rule) === other.rule;
  return isOfItsKind && (!own.isHarmless || other.isHarmless) && holds(failure.input, problem);
}

export function isSameRequest(a: Request | undefined, b: Request | undefined, inAnyCall = false): boolean {
  const textOf = (request: Request): string =>
    JSON.stringify(writeRequest(inAnyCall ? { ...request, via: undefined } : request));
  return !!a && !!b && textOf(a) === textOf(b);
}

export function levelOf(rule: string, { mismatch }: Failure): Level {
  const { level = 'must', guardsData = false } = findRule(rule) ?? {};
  return guardsData && mismatch.isHarmless ? 'should' : level;
}

/** These come with any large case, so they name a problem only when it needs nothing else, or their vector found it. */
const OF_SIZE = /\/(long|deep|order)$/;

/** These name a problem that needs nothing but its call, and perhaps a size. */
const OF_A_CALL = /option\/value$|from-list$|element\/again$/;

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
  if (failure.mismatch.rule) return failure.mismatch.rule;
  const { rules, refusals } = failure.input.marks;
  const exercised = needs
    .filter((need) => rules.has(need))
    .sort((a, b) => Number(OF_SIZE.test(a)) - Number(OF_SIZE.test(b)));
  const candidates = [
    exercised.filter((rule) => levelOf(rule, failure) === 'should'),
    exercised.filter((rule) => refusals.has(rule)),
    [...rules].filter((rule) => OF_A_CALL.test(rule) && needs.every((need) => OF_SIZE.test(need))),
    exercised,
    [...rules].filter((rule) => !isIncidental(rule)).sort((a, b) => commonness(a) - commonness(b)),
  ].find(({ length }) => length > 0);
  return candidates?.find((rule) => rule === origin.rule) ?? candidates?.[0] ?? USER_RULE.id;
}
