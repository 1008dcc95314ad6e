import { CLEAN_EXIT_RULE, findRule, MEMORY_RULE } from '../../vectors/rules.js';
import type { ProblemReport } from './report.js';

/** Features that few applications use. */
const UNUSUAL = /raw-bson|deprecated|references|php-classes|property-hooks|resave|element-access|option/;

/** Valid data changed in silence; no answer to valid input; valid input refused; the rest of it; then invalid input. */
function harmOf({ rule, level, failure: { accepted, answer } }: ProblemReport): number {
  if (rule === MEMORY_RULE || rule === CLEAN_EXIT_RULE) return 3;
  if (accepted[0]?.error !== undefined || rule.includes('corrupt')) return 4;
  if (answer.breakdown !== undefined) return 1;
  if (answer.error !== undefined) return 2;
  return level === 'must' ? 0 : 3;
}

/** The worst first, and of those that are as bad, the most ordinary case. */
export function worstFirst(problems: readonly ProblemReport[]): ProblemReport[] {
  const keysOf = (problem: ProblemReport): number[] => [
    harmOf(problem),
    Number(problem.level === 'should'),
    [...new Set([problem.rule, ...problem.needs])].filter((need) => UNUSUAL.test(findRule(need)?.needs.join() ?? ''))
      .length,
    Number(problem.failure.request.typeMap !== undefined),
    problem.failure.input.length,
  ];
  const keyed = problems.map((problem) => ({ problem, keys: keysOf(problem) }));
  keyed.sort((a, b) => a.keys.map((key, index) => key - (b.keys[index] ?? 0)).find(Boolean) ?? 0);
  return keyed.map(({ problem }) => problem);
}

/** Rules in the order of the problems that break them, and then those that hold. */
export function worstRulesFirst<T extends { readonly id: string }>(
  rules: readonly T[],
  problems: readonly ProblemReport[],
): T[] {
  const sorted = worstFirst(problems);
  const order = [
    ...new Set([...sorted.map(({ rule }) => rule), ...sorted.flatMap(({ breaks }) => Object.keys(breaks))]),
  ];
  const placeOf = ({ id }: T): number => (order.includes(id) ? order.indexOf(id) : order.length);
  return rules.toSorted((a, b) => placeOf(a) - placeOf(b));
}
