import type { Case } from '../cases/case.js';
import type { MarkedCase } from '../marks/mark-case.js';

/** What blame takes from the catalogue: how common each part is, and which cases are about each rule. */
export class VectorIndex {
  readonly #counts = new Map<string, number>();
  readonly #cases = new Map<string | undefined, Case[]>();

  add({ testCase, marks }: MarkedCase, rule: string | undefined): void {
    for (const part of new Set([...marks.rules, ...marks.traits])) this.#counts.set(part, this.commonness(part) + 1);
    this.#cases.set(rule, [...this.casesOf(rule), testCase]);
  }

  readonly commonness = (part: string): number => this.#counts.get(part) ?? 0;

  casesOf(rule: string | undefined): readonly Case[] {
    return this.#cases.get(rule) ?? [];
  }
}
