import type { Marks } from '../cases/marks.js';
import type { TrialResult } from './judging/trial-result.js';

export interface RuleCounts {
  vectors: number;
  generated: number;
  passed: number;
  skipped: number;
}

const countsWith = (some: Partial<RuleCounts>): RuleCounts => ({
  vectors: 0,
  generated: 0,
  passed: 0,
  skipped: 0,
  ...some,
});

// What one request adds to each rule that it exercises.
const PASSED = { vectors: countsWith({ vectors: 1, passed: 1 }), generated: countsWith({ generated: 1, passed: 1 }) };
const FAILED = { vectors: countsWith({ vectors: 1 }), generated: countsWith({ generated: 1 }) };
const SKIPPED = countsWith({ skipped: 1 });

/** Counts the requests that were judged, in all and for each rule that they exercised. */
export class Tally {
  cases = 0;
  readonly skips = new Map<string, number>();
  readonly #byRule = new Map<string, RuleCounts>();

  constructor(private readonly selected: ReadonlySet<string> | undefined) {}

  countsOf(rule: string): RuleCounts {
    let counts = this.#byRule.get(rule);
    if (!counts) this.#byRule.set(rule, (counts = countsWith({})));
    return counts;
  }

  isSelected(marks: Marks, ownRule?: string): boolean {
    const { selected } = this;
    return !selected || selected.has(ownRule ?? '') || [...marks.rules].some((rule) => selected.has(rule));
  }

  /** `ownRule` is exercised by every request of the trial, whatever their marks. */
  add({ passed, failure, skip }: TrialResult, column: 'vectors' | 'generated', ownRule?: string): void {
    for (const marks of passed) this.#count(marks, ownRule, PASSED[column]);
    if (failure) this.#count(failure.input.marks, ownRule, FAILED[column]);
    if (!skip || !this.isSelected(skip.marks, ownRule)) return;
    this.#count(skip.marks, ownRule, SKIPPED);
    // Reasons may quote the case, so only so many are told apart.
    const reason = this.skips.size < 20 || this.skips.has(skip.reason) ? skip.reason : 'other reasons';
    this.skips.set(reason, (this.skips.get(reason) ?? 0) + 1);
  }

  #count(marks: Marks, ownRule: string | undefined, step: RuleCounts): void {
    if (!this.isSelected(marks, ownRule)) return;
    this.cases += step.vectors + step.generated;
    for (const rule of ownRule ? new Set([...marks.exercised, ownRule]) : marks.exercised) {
      const counts = this.countsOf(rule);
      counts.vectors += step.vectors;
      counts.generated += step.generated;
      counts.passed += step.passed;
      counts.skipped += step.skipped;
    }
  }
}
