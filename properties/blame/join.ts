import { isSmall } from '../cases/case.js';
import { gaveNoAnswer, hasPassed, type Failure } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import type { Experiments } from './experiments.js';
import { holds, mayExplain, spoilsEverything, type Problem } from '../runner/problem.js';
import { isIncidental } from '../runner/shrink.js';

export interface Explanation {
  readonly problem: Problem;
  /** Whether the rule that was asked about passed, once the problem was out of its way. */
  readonly clearsRule: boolean;
}

/**
 * The problem that a failure belongs to: the case has what the problem needs, and passes once that is made plain.
 * Otherwise, what still fails with every such problem taken out.
 */
export async function join(
  failure: Failure,
  problems: readonly Problem[],
  experiments: Experiments,
  rule?: string,
): Promise<Explanation | Failure> {
  const keepsRule = ({ marks }: MarkedCase): boolean => rule === undefined || marks.rules.has(rule);
  let current = failure;
  for (let round = 0; round <= problems.length; round++) {
    let weaker: Explanation | undefined;
    let remainder: Failure | undefined;
    for (const problem of problems.filter((each) => mayExplain(each, current))) {
      if (spoilsEverything(problem)) return { problem, clearsRule: !!problem.failure.mismatch.rule };
      const plain = withoutProblem(current.input, problem, problems, keepsRule);
      if (!plain || experiments.fatalIn(plain)) continue;
      const result = await experiments.ask(current, plain);
      // Where only the way of being wrong has a rule, the result itself was right.
      const clearsRule = keepsRule(problem.failure.mismatch.rule ? current.input : plain);
      if (hasPassed(result) && clearsRule) return { problem, clearsRule };
      if (hasPassed(result)) weaker ??= { problem, clearsRule };
      remainder ??= result.failure;
      // Each problem by itself tells most, but the tries would grow with the square of their number.
      if (remainder && (round > 0 || !isSmall(failure.input.testCase))) break;
    }
    if (weaker) return weaker;
    if (!remainder) break;
    current = remainder;
  }
  return current;
}

/**
 * Whether the failure needs a part that the problem's own case lacks: with all that the problem needs still in it, it
 * passes once that part is plain. Then it may be a second bug. Each part is tried once for a problem.
 */
export async function needsMore(
  failure: Failure,
  problem: Problem,
  triedParts: Map<Problem, Set<string>>,
  experiments: Experiments,
): Promise<boolean> {
  const { input } = failure;
  if (failure.standsAlone || problem.sequence || !mayExplain(problem, failure) || gaveNoAnswer(failure)) return false;
  const tried = triedParts.get(problem) ?? new Set(problem.failure.input.marks.parts);
  triedParts.set(problem, tried);
  const untried = input.marks.parts.filter((part) => !tried.has(part) && !isIncidental(part));
  for (const part of untried) tried.add(part);
  for (const part of untried) {
    let passes = false;
    for (const version of plainVersions(input, part)) {
      if (!holds(version, problem) || experiments.fatalIn(version)) continue;
      passes = hasPassed(await experiments.ask(failure, version));
      if (!passes) break;
    }
    if (passes) return true;
  }
  return false;
}

/** The case without one of the things that the problem needs, and with as much else as can stay. */
export function withoutProblem(
  input: MarkedCase,
  problem: Problem,
  problems: readonly Problem[],
  isBest: (version: MarkedCase) => boolean,
): MarkedCase | undefined {
  const decided = input.marks.isUndecided ? keepWithin(input.testCase, input.marks.limits) : input;
  if (!decided || !problem.needs.every((need) => decided.marks.has(need))) return decided;
  const others = problems.filter((other) => !holds(decided, other));
  let second: MarkedCase | undefined;
  let last: MarkedCase | undefined;
  for (const need of problem.needs) {
    for (const version of plainVersions(decided, need)) {
      last ??= version;
      if (others.some((other) => holds(version, other))) continue;
      if (isBest(version)) return version;
      second ??= version;
      break;
    }
  }
  return second ?? last;
}
