import type { Marks } from '../../cases/marks.js';
import type { Finding } from './findings.js';

/** A rule counts as broken outright when this share of the vectors that exercise it fail. */
const BROKEN_OUTRIGHT = 0.5;

/** How the vectors that exercise each rule fared. It tells a broken rule from one that a failing case merely holds. */
export class Evidence {
  readonly #results: { readonly marks: Marks; readonly rules: ReadonlySet<string>; readonly symptom?: string }[] = [];

  /** Without a symptom, the vector passed. */
  note(marks: Marks, symptom: string | undefined): void {
    this.#results.push({ marks, rules: symptom === undefined ? new Set(marks.exercised) : marks.rules, symptom });
  }

  isBrokenOutright(rule: string, known: readonly Finding[]): boolean {
    return this.#failureRate(rule, known) >= BROKEN_OUTRIGHT;
  }

  /** Highest for the rule most surely broken outright; lowest for one with no vector that fails in this way. */
  suspicion(rule: string, known: readonly Finding[], symptoms: readonly string[]): number {
    if (this.isBrokenOutright(rule, known)) return 1 + this.#failureRate(rule, known);
    return Math.sign(this.#failureRate(rule, known, symptoms));
  }

  /**
   * The share of the rule's vectors that fail, or that fail with one of these symptoms, leaving out what the known
   * findings may have spoiled. One pass is added, so that a lone failure doesn't look certain.
   */
  #failureRate(rule: string, known: readonly Finding[], symptoms?: readonly string[]): number {
    const results = this.#results.filter(
      ({ rules, marks }) =>
        rules.has(rule) && !known.some((finding) => finding.rule !== rule && marks.involves(finding.rule)),
    );
    const failures = results.filter(({ symptom }) => symptom !== undefined && (symptoms?.includes(symptom) ?? true));
    return failures.length / (results.length + 1);
  }
}
