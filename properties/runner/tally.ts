import { entryPointOf, type EntryPoint } from '../../vectors/calls.js';
import { findRule } from '../../vectors/rules.js';
import { viaOf, type TrialResult } from '../answers/trial-result.js';
import { Marks } from '../cases/marks/marks.js';
import { emptyCorpusSummary, type RuleCounts } from '../report/report.js';
import { isOfSelectedLaw } from '../gate/selection.js';
import type { Origin, Trial } from './trial.js';

interface RuleTally extends RuleCounts {
  readonly passedAt: Set<EntryPoint>;
}

/** Counts the requests that were judged, in all and for each rule that they exercised, and notes what was left out. */
export class Tally {
  cases = 0;
  /** The cases of each law that the run has reached. */
  runs = 0;
  readonly corpus = emptyCorpusSummary();
  readonly skips = new Map<string, number>();
  /** The user's vectors that were not judged, each with the reason. */
  readonly notRun = new Map<string, string>();
  readonly #byRule = new Map<string, RuleTally>();
  readonly #judgedVectors = new Set<string>();
  /** The vectors that have gone by no call so far, each with the part that ends the adapter. */
  readonly #keptBack = new Map<string, { rule: string; part: string }>();

  constructor(private readonly selected: ReadonlySet<string> | undefined) {}

  countsOf(rule: string): RuleTally {
    let counts = this.#byRule.get(rule);
    if (!counts)
      this.#byRule.set(rule, (counts = { vectors: 0, generated: 0, passed: 0, skipped: 0, passedAt: new Set() }));
    return counts;
  }

  add({ origin, ownRule, isCounted }: Trial, { passed, failure, skip }: TrialResult): void {
    const { kind, name } = origin;
    if (kind === 'user vector' && skip) this.notRun.set(name, `the adapter skipped it: ${skip.reason}`);
    if (kind === 'vector') {
      this.#judgedVectors.add(name);
      this.#keptBack.delete(name);
    }
    if (!isCounted) return;
    const column = kind === 'law' ? 'generated' : 'vectors';
    const isSelected = (marks: Marks): boolean =>
      isOfSelectedLaw(origin.id, this.selected) || this.#hasSelectedRule(marks, ownRule);
    for (const marks of passed.filter(isSelected)) this.#count(marks, ownRule, column, true);
    if (failure && isSelected(failure.input.marks)) this.#count(failure.input.marks, ownRule, column, false);
    if (!skip || !isSelected(skip.marks)) return;
    for (const id of rulesOf(skip.marks, ownRule)) this.countsOf(id).skipped++;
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

  /** A vector that has gone by some call does not leave its rule unchecked. */
  noteNotSent({ kind, name, rule }: Origin, part: string | undefined): void {
    if (kind === 'user vector')
      this.notRun.set(name, `it holds what another failure keeps back: ${part ?? 'its call'}`);
    if (rule && part && rule !== part && findRule(part) && !this.#judgedVectors.has(name))
      this.#keptBack.set(name, { rule, part });
  }

  /** The rule whose crash keeps this one from being checked. */
  maskOf(id: string): string | undefined {
    return [...this.#keptBack.values()].findLast(({ rule }) => rule === id)?.part;
  }

  #hasSelectedRule(marks: Marks, ownRule = ''): boolean {
    const { selected } = this;
    return !selected || selected.has(ownRule) || [...marks.rules].some((rule) => selected.has(rule));
  }

  #count(marks: Marks, ownRule: string | undefined, column: 'vectors' | 'generated', hasPassed: boolean): void {
    this.cases++;
    const entryPoint = entryPointOf(viaOf(marks));
    for (const rule of rulesOf(marks, ownRule)) {
      const counts = this.countsOf(rule);
      counts[column]++;
      if (!hasPassed) continue;
      counts.passed++;
      counts.passedAt.add(entryPoint);
    }
  }
}

function rulesOf(marks: Marks, ownRule: string | undefined): Iterable<string> {
  return ownRule ? new Set([...marks.exercised, ownRule]) : marks.exercised;
}
