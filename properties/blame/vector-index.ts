import type { Vector } from '../../vectors/vector.js';
import { caseOf, type Case } from '../cases/case.js';
import type { Calls } from '../answers/calls.js';
import { markCase } from '../cases/marks/mark-case.js';

/** What blame takes from the catalogue: how common each part is, and which cases are about each rule. */
export class VectorIndex {
  #counts: Map<string, number> | undefined;

  constructor(
    private readonly vectors: readonly Vector[],
    private readonly calls: Calls,
  ) {}

  readonly commonness = (part: string): number => (this.#counts ??= this.#count()).get(part) ?? 0;

  casesOf(rule: string): Case[] {
    return this.vectors.filter((vector) => vector.rule === rule).map(({ request }) => caseOf(request));
  }

  #count(): Map<string, number> {
    const counts = new Map<string, number>();
    const anyCall = { ...this.calls.limitsOf(this.calls.primary), via: undefined };
    for (const { request } of this.vectors)
      for (const part of markCase(caseOf(request), anyCall).marks.parts) counts.set(part, (counts.get(part) ?? 0) + 1);
    return counts;
  }
}
