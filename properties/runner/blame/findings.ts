import type { ClassTable } from '../../../vectors/class-table.js';
import { FEATURES, RULES } from '../../../vectors/rules.js';
import type { Marks, Territory } from '../../cases/marks.js';
import type { Failure } from '../judging/trial-result.js';

/** Where a case came from. */
export interface Origin {
  readonly kind: 'vector' | 'user vector' | 'corpus' | 'baseline' | 'law';
  readonly name: string;
  /** The rule that a vector says it is about. */
  readonly rule?: string;
  /** The `--runs` that reaches a law's case. */
  readonly runs?: number;
}

/** A rule that is known to fail, with the smallest case found. */
export interface Finding {
  readonly rule: string;
  readonly failure: Failure;
  readonly origin: Origin;
  /** Whether `--only` with this rule would have run the case that led here. */
  readonly isReachableAlone: boolean;
  readonly symptoms: Set<string>;
  /** Most cases that exercise the rule fail, or fail at great cost, so none is sent any more. */
  readonly isOutright: boolean;
  /** The finding that seems to have the same cause. */
  readonly kin?: Finding;
  /** Its cause has turned two rules red already. */
  readonly isMasked?: boolean;
}

/** What is known to fail so far, and the territory that this leaves. */
export class Findings {
  readonly #byRule = new Map<string, Finding>();
  /** All that the adapter can be sent. */
  readonly supported: Territory;
  /** Without the rules that fail outright. It is replaced, not changed, so a stale one can be told. */
  open: Territory;
  /** Without the rules that break the adapter. */
  safe: Territory;
  /** Without any rule that is known to fail. */
  clean: Territory;

  constructor(classes: ClassTable, features: readonly string[]) {
    const lacking = FEATURES.filter((feature) => !features.includes(feature));
    const unreachable = RULES.filter(({ needs }) => needs.some((feature) => lacking.includes(feature)));
    this.open =
      this.safe =
      this.clean =
      this.supported =
        { classes, avoided: new Set([...lacking, ...unreachable.map(({ id }) => id)]) };
  }

  get all(): Finding[] {
    return [...this.#byRule.values()];
  }

  get(rule: string): Finding | undefined {
    return this.#byRule.get(rule);
  }

  /** The findings whose rules the case exercises or touches. */
  involvedIn(marks: Marks): Finding[] {
    return this.all.filter(({ rule }) => marks.involves(rule));
  }

  add(finding: Finding): Finding {
    const without = (territory: Territory, rules: readonly string[]): Territory =>
      rules.length === 0 ? territory : { ...territory, avoided: new Set([...territory.avoided, ...rules]) };
    const resting = RULES.filter(({ restsOn }) => restsOn === finding.rule).map(({ id }) => id);
    this.#byRule.set(finding.rule, finding);
    this.clean = without(this.clean, [finding.rule, ...resting]);
    this.safe = without(this.safe, finding.failure.answer.kind === 'breakdown' ? [finding.rule, ...resting] : resting);
    this.open = without(this.open, finding.isOutright ? [finding.rule, ...resting] : resting);
    return finding;
  }
}
