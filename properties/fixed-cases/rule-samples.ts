import { callOf, type Via } from '../../vectors/calls.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { hasOwnAnswer, isSendable, markCase } from '../cases/marks/mark-case.js';

function vectorsByRule(vectors: readonly Vector[]): Map<string, Vector[]> {
  const byRule = new Map<string, Vector[]>();
  for (const vector of vectors) byRule.set(vector.rule, [...(byRule.get(vector.rule) ?? []), vector]);
  return byRule;
}

export function firstOfEachRule(vectors: readonly Vector[]): ReadonlySet<Vector> {
  return new Set([...vectorsByRule(vectors).values()].flatMap((ofRule) => ofRule.slice(0, 1)));
}

/**
 * Says whether a vector stands for its rule at a call that takes each rule once: it is the first that the call can
 * carry, in its int64 mode. What an adapter lacks plays no part, so every adapter knows the case by the same id.
 */
export function ruleSamples(vectors: readonly Vector[]): (vector: Vector, via: Via) => boolean {
  const byRule = vectorsByRule(vectors);
  const samples = new Map<string, Vector | undefined>();
  return (vector, via) => {
    const { rule, int64, request } = vector;
    const { argument, readsPackedArray } = callOf(via);
    const key = `${rule} ${request.op} ${int64} ${argument} ${readsPackedArray}`;
    const isCarried = (other: Vector): boolean => {
      if (other.int64 !== int64 || other.request.op !== request.op || other.request.via) return false;
      const input = markCase(caseOf(other.request), { classes: BUILT_IN_CLASSES, avoided: new Set(), via });
      return isSendable(input) && !hasOwnAnswer(input);
    };
    if (!samples.has(key)) samples.set(key, byRule.get(rule)?.find(isCarried));
    return samples.get(key) === vector;
  };
}
