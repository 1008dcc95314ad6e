import type { TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';

/** Where a case came from. */
export interface Origin {
  readonly kind: 'vector' | 'user vector' | 'corpus' | 'baseline' | 'law';
  readonly name: string;
  /** The rule that a vector says it is about. */
  readonly rule?: string;
  /** The `--runs` that reaches a law's case. */
  readonly runs?: number;
  /** A generated case's place in the whole run. */
  readonly place?: number;
}

/** One vector, or one case of a law, by one call. */
export interface Trial {
  readonly origin: Origin;
  readonly input: MarkedCase;
  readonly judge: (input: MarkedCase) => Promise<TrialResult>;
  /** The first edition of the catalogue that had it. */
  readonly edition: number;
  /** The name by which a baseline knows a fixed case. */
  readonly id?: string;
  /** A rule that the trial exercises, whatever its marks. */
  readonly ownRule?: string;
  /** Whether this shard counts it. */
  readonly isCounted: boolean;
  readonly onResult?: (result: TrialResult) => void;
}
