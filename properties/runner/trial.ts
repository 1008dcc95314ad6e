import { entryPointOf } from '../../vectors/entry-points.js';
import { findRule } from '../../vectors/rules.js';
import { viaOf, type Failure, type TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { ListedProblem } from '../report/gate.js';
import { outcomeOf, VARIES } from '../report/outcomes.js';
import type { BaselineStatus, FailingCase, FailureReport } from '../report/report.js';

/** Where a case came from. */
export interface Origin {
  readonly kind: FailureReport['foundBy']['kind'];
  readonly name: string;
  /** The first edition of the catalogue that had the case. */
  readonly edition: number;
  /** The rule that a vector says it is about. */
  readonly rule?: string;
  /** The name by which a baseline knows a fixed case. */
  readonly id?: string;
  /** Its vector says that it may fail in another way each time. */
  readonly varies?: boolean;
  /** The `--runs` that reaches a law's case. */
  readonly runs?: number;
  /** A generated case's place in the whole run. */
  readonly place?: number;
  /** The baseline's problem that it replays. */
  readonly replays?: ListedProblem;
}

/** One case by one call, ready to be sent. */
export interface Trial {
  readonly origin: Origin;
  readonly input: MarkedCase;
  readonly judge: (input: MarkedCase) => Promise<TrialResult>;
  /** A rule that the trial exercises, whatever its marks. */
  readonly ownRule?: string;
  /** Whether this shard counts it. */
  readonly isCounted: boolean;
  readonly onResult?: (result: TrialResult) => void;
}

/** A trial that failed. Judging gives the first two fields, and comparing the rest. */
export interface FailedCase extends Failure {
  readonly origin: Origin;
  /** How it fails, as a baseline records that. */
  readonly outcome: string;
  readonly status?: BaselineStatus;
  /** For a fixed case that differs from the baseline: whether it passed then, or failed in another way. */
  readonly difference?: 'regressed' | 'changed';
  /** The baseline's problem that it matches. */
  readonly listed?: ListedProblem;
}

export function failedCase(failure: Failure, origin: Origin): FailedCase {
  // An old case may be held to a new rule.
  const edition = Math.max(origin.edition, findRule(failure.mismatch.rule ?? '')?.since ?? 1);
  return { ...failure, origin: { ...origin, edition }, outcome: origin.varies ? VARIES : outcomeOf(failure) };
}

/** As the report lists it. */
export function failingCaseOf({ origin: { id = '', edition }, input, outcome }: FailedCase): FailingCase {
  return { id, entryPoint: entryPointOf(viaOf(input.marks)), answer: outcome, ...(edition > 1 && { edition }) };
}

/** Whether the case has this part, or its vector is about it. */
export function hasPart({ input, origin }: FailedCase, part: string): boolean {
  return input.marks.has(part) || origin.rule === part;
}
