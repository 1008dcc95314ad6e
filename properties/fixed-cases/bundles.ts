import { hasTag, topicOf } from '../../vectors/rules.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Limits } from '../cases/marks/marks.js';

const VECTORS_OF_A_RULE = 2;

/**
 * For each topic, some vectors of each rule under keys of their own. Sent as one case, they try each rule in each
 * position at each entry point, for the price of a few requests.
 */
export function bundlesOf<T extends { readonly vector: Vector }>(
  subjects: readonly T[],
  limits: Limits,
): Map<string, [key: string, T][]> {
  const bundles = new Map<string, [string, T][]>();
  for (const subject of subjects) {
    const { rule, request } = subject.vector;
    const members = bundles.get(topicOf(rule)) ?? [];
    if (members.filter(([, { vector }]) => vector.rule === rule).length === VECTORS_OF_A_RULE) continue;
    const { marks } = markCase(caseOf(request), limits);
    const isApart = [...marks.rules].some((id) => hasTag(id, 'unbundled'));
    if (isApart || marks.offLimits.size + marks.tolerated.size > 0) continue;
    bundles.set(topicOf(rule), [...members, [`k${100 + members.length}`, subject]]);
  }
  return bundles;
}
