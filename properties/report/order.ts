import { takesWrapped, VIAS } from '../../vectors/calls.js';
import { findRule, hasTag } from '../../vectors/rules.js';
import type { ProblemReport } from './report.js';

/** What a problem does to its user, the worst first. */
export const HARMS = [
  'valid data is changed without an error',
  'valid input ends in a crash or a hang',
  'valid input is refused',
  'the data is safe, but a type, a hook or memory is handled otherwise',
  'invalid input is not refused as it should be',
] as const;

/** An index of `HARMS`. */
export function harmOf({ rule, level, failure: { accepted, answer } }: ProblemReport): number {
  if (accepted.length === 0 && hasTag(rule, 'process')) return 3;
  if (accepted[0]?.error !== undefined || hasTag(rule, 'invalid-input')) return 4;
  if (answer.breakdown !== undefined) return 1;
  if (answer.error !== undefined) return 2;
  return level === 'must' ? 0 : 3;
}

/** Whether it takes an input that hardly any application has. An option that takes any value seldom gets an odd one. */
export function isRare({ rule, needs, failure: { request } }: ProblemReport): boolean {
  const via = VIAS.find((each) => each === request.via);
  return takesWrapped(via) || [rule, ...needs].some((id) => findRule(id)?.isRare);
}

/** What an application would meet comes first, then the worst, and of those that are as bad, the most ordinary case. */
export function worstFirst(problems: readonly ProblemReport[]): ProblemReport[] {
  const keysOf = (problem: ProblemReport): number[] => [
    Number(isRare(problem)),
    harmOf(problem),
    Number(problem.level === 'should'),
    problem.failure.input.length,
  ];
  return sortedBy(problems, keysOf);
}

/** In the order of their first keys, then of their second, and so on. */
export function sortedBy<T>(items: readonly T[], keysOf: (item: T) => number[]): T[] {
  const keyed = items.map((item) => ({ item, keys: keysOf(item) }));
  keyed.sort((a, b) => a.keys.map((key, index) => key - (b.keys[index] ?? 0)).find(Boolean) ?? 0);
  return keyed.map(({ item }) => item);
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
