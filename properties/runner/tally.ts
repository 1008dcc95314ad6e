import { entryPointOf, type EntryPoint } from '../../vectors/entry-points.js';
import { viaOf, type TrialResult } from '../answers/trial-result.js';
import type { Marks } from '../cases/marks/marks.js';
import type { RuleCounts } from '../report/report.js';

type Column = 'vectors' | 'generated';

interface Counts extends RuleCounts {
  readonly passedAt: Set<EntryPoint>;
}

/** Counts the requests that were judged, in all and for each rule that they exercised. */
export class Tally {
  cases = 0;
  readonly skips = new Map<string, number>();
  readonly #byRule = new Map<string, Counts>();

  constructor(private readonly selected: ReadonlySet<string> | undefined) {}

  countsOf(rule: string): Counts {
    let counts = this.#byRule.get(rule);
    if (!counts)
      this.#byRule.set(rule, (counts = { vectors: 0, generated: 0, passed: 0, skipped: 0, passedAt: new Set() }));
    return counts;
  }

  isSelected(marks: Marks, ownRule?: string): boolean {
    const { selected } = this;
    return !selected || selected.has(ownRule ?? '') || [...marks.rules].some((rule) => selected.has(rule));
  }

  /** `ownRule` is exercised by every request of the trial, whatever their marks. */
  add({ passed, failure, skip }: TrialResult, column: Column, ownRule?: string): void {
    for (const marks of passed) this.#count(marks, ownRule, column, true);
    if (failure) this.#count(failure.input.marks, ownRule, column, false);
    if (!skip || !this.isSelected(skip.marks, ownRule)) return;
    for (const rule of rulesOf(skip.marks, ownRule)) this.countsOf(rule).skipped++;
    // Reasons may quote the case, so only so many are told apart.
    const reason = this.skips.size < 20 || this.skips.has(skip.reason) ? skip.reason : 'other reasons';
    this.skips.set(reason, (this.skips.get(reason) ?? 0) + 1);
  }

  /** For a rule that is judged apart from the results of requests. */
  addPass(rule: string, entryPoint?: EntryPoint): void {
    const counts = this.countsOf(rule);
    counts.vectors++;
    counts.passed++;
    if (entryPoint) counts.passedAt.add(entryPoint);
  }

  #count(marks: Marks, ownRule: string | undefined, column: Column, hasPassed: boolean): void {
    if (!this.isSelected(marks, ownRule)) return;
    this.cases++;
    const entryPoint = entryPointOf(viaOf(marks));
    for (const rule of rulesOf(marks, ownRule)) {
      const counts = this.countsOf(rule);
      if (column === 'vectors') counts.vectors++;
      else counts.generated++;
      if (!hasPassed) continue;
      counts.passed++;
      counts.passedAt.add(entryPoint);
    }
  }
}

function rulesOf(marks: Marks, ownRule: string | undefined): Iterable<string> {
  return ownRule ? new Set([...marks.exercised, ownRule]) : marks.exercised;
}
