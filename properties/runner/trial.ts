import { writeOutcome } from '../../vectors/exchange.js';
import { MEMORY_RULE } from '../../vectors/rules.js';
import type { Failure, TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { MayGoOn } from '../laws/law-trial.js';
import { digestOf, LEAK, NO_ANSWER, VARIES } from '../gate/outcomes.js';
import type { FailureReport } from '../report/report.js';

/** Where a case came from. */
export interface Origin {
  readonly kind: FailureReport['foundBy']['kind'];
  readonly name: string;
  /** The name by which the results and a baseline know the case. */
  readonly id: string;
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
  return { ...failure, origin, outcome: origin.varies ? VARIES : outcomeOf(failure) };
}

/** How a case fails, without the messages and sizes, which may change from build to build. */
export function outcomeOf({ answer, mismatch }: Failure): string {
  if (answer.kind === 'breakdown') return NO_ANSWER;
  if (mismatch.rule === MEMORY_RULE) return LEAK;
  const result = answer.kind === 'error' ? answer.className : writeOutcome(answer);
  return digestOf([result, mismatch.rule]);
}

/** Whether the case has this part, or its vector is about it. */
export function hasPart({ input, origin }: FailedTrial, part: string): boolean {
  return input.marks.has(part) || origin.rule === part;
}
