import { hasPassed, type Failure } from '../judge/trial-result.js';
import type { MarkedCase } from '../marks/mark-case.js';
import { plainVersions } from '../shrinking/plain-versions.js';
import { keepWithin } from '../shrinking/keep-within.js';
import { holds, mayExplain, type Problem } from './problem.js';

export interface Explanation {
  readonly problem: Problem;
  /** Whether the rule that was asked about passed, once the problem was out of its way. */
  readonly clearsRule: boolean;
}

/**
 * The known problem that accounts for a failure: the case has what the problem needs, and passes without it.
 * Otherwise, what still fails with every such problem taken out.
 */
export async function explain(
  failure: Failure,
  problems: readonly Problem[],
  rule?: string,
): Promise<Explanation | Failure> {
  let current = failure;
  let removed: Problem | undefined;
  for (let round = 0; round <= problems.length; round++) {
    // The later of two problems that a case holds needs more, or the earlier would have explained it.
    const suspects = problems.filter((problem) => mayExplain(problem, current)).reverse();
    const keepsRule = ({ marks }: MarkedCase): boolean => rule === undefined || marks.rules.has(rule);
    let explanation: Explanation | undefined;
    let next: Failure | undefined;
    for (const problem of suspects) {
      // The answer is wrong in just the way that the problem's rule names.
      if (problem.failure.mismatch.rule) return { problem: removed ?? problem, clearsRule: keepsRule(current.input) };
      const plain = withoutProblem(current.input, problem, problems, keepsRule);
      const result = plain && (await current.retry(plain));
      if (result?.failure) {
        if (!next) [next, removed] = [result.failure, problem];
      } else if (result && hasPassed(result)) {
        if (keepsRule(plain)) return { problem, clearsRule: true };
        explanation ??= { problem, clearsRule: false };
      } else if (!problem.sequence && suspects.every((other) => other === problem || other.sequence || !next)) {
        // Nothing can be asked without this problem in it.
        explanation ??= { problem, clearsRule: false };
      }
    }
    if (explanation) return explanation;
    if (!next || next.input === current.input) break;
    current = next;
  }
  return current;
}

/** The case without one of the things that the problem needs, and with as much else as can stay. */
export function withoutProblem(
  input: MarkedCase,
  problem: Problem,
  problems: readonly Problem[],
  isBest: (version: MarkedCase) => boolean = (): boolean => true,
): MarkedCase | undefined {
  if (problem.needs.length === 0) return problem.sequence && input;
  const decided = input.marks.isUndecided ? keepWithin(input.testCase, input.marks.limits) : input;
  if (!decided || !holds(decided, problem)) return decided;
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
