import { findRule } from '../../vectors/rules.js';
import type { Failure, TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { MayGoOn } from '../laws/law-trial.js';
import { outcomeOf, VARIES } from '../gate/outcomes.js';
import type { FailureReport } from '../report/report.js';

/** Where a case came from. */
export interface Origin {
  readonly kind: FailureReport['foundBy']['kind'];
  readonly name: string;
  /** The name by which the results and a baseline know the case. */
  readonly id: string;
  /** The first edition of the catalogue that had the case. */
  readonly edition: number;
  /** The rule that a vector says it is about. */
  readonly rule?: string;
  /** Its vector says that it may fail in another way each time. */
  readonly varies?: boolean;
  /** The `--runs` that reaches a law's case. */
  readonly runs?: number;
  /** A generated case's place in the whole run. */
  readonly place?: number;
  /** The digest of a generated case's block. */
  readonly block?: string;
}

/** One case by one call, ready to be sent. */
export interface Trial {
  readonly origin: Origin;
  readonly input: MarkedCase;
  readonly judge: (input: MarkedCase, mayGoOn: MayGoOn) => Promise<TrialResult>;
  /** A rule that the trial exercises, whatever its marks. */
  readonly ownRule?: string;
  /** Whether this shard counts it. */
  readonly isCounted: boolean;
  readonly onResult?: (result: TrialResult) => void;
}

export interface FailedTrial extends Failure {
  readonly origin: Origin;
  /** How it fails, as a baseline records that. */
  readonly outcome: string;
  /** For what is left of a case that still fails: the parts that were taken out, because other problems need them. */
  readonly without?: readonly string[];
}

export function failedTrial(failure: Failure, origin: Origin): FailedTrial {
  // An old case may be held to a new rule.
  const edition = Math.max(origin.edition, findRule(failure.mismatch.rule ?? '')?.since ?? 1);
  return { ...failure, origin: { ...origin, edition }, outcome: origin.varies ? VARIES : outcomeOf(failure) };
}

/** Whether the case has this part, or its vector is about it. */
export function hasPart({ input, origin }: FailedTrial, part: string): boolean {
  return input.marks.has(part) || origin.rule === part;
}
