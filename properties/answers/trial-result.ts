import type { Via } from '../../vectors/calls.js';
import type { Outcome, Request } from '../../vectors/exchange.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { Marks } from '../cases/marks/marks.js';
import type { Breakdown } from '../implementations/implementation.js';
import type { Mismatch } from './mismatch.js';

/** One request that got a wrong answer. */
export interface Failure {
  /** What `retry` would be given to fail in this way again. */
  readonly input: MarkedCase;
  readonly request: Request;
  /** Empty when a law objects to an answer without saying what is right. */
  readonly expected: readonly Outcome[];
  readonly answer: Outcome | Breakdown;
  readonly mismatch: Mismatch;
  /** The latest requests that the same process had been sent, the oldest first. */
  readonly earlier: () => readonly Request[];
  /** Judges this case, or another, in the same way. */
  readonly retry: (input: MarkedCase) => Promise<TrialResult>;
  /** Only its vector knows what is right, so nothing can be learned from smaller cases. */
  readonly isKnownOnlyToItsVector?: boolean;
  /** It breaks a law, though its request alone is answered rightly. */
  readonly isOfLaw?: boolean;
  /** What to show as its input, where no request is to blame. */
  readonly shownAs?: string;
  /** How many usual requests `retry` is worth, if more than one. */
  readonly effortOfAsking?: number;
}

/** What came of one vector, or of one case of a law. It ends at the first request that doesn't pass. */
export interface TrialResult {
  /** One for each request that was answered rightly. */
  readonly passed: Marks[];
  failure?: Failure;
  skip?: { readonly marks: Marks; readonly reason: string };
  /** A request went unanswered through no fault of its own. */
  isLost?: boolean;
  /** A law's next request was not sent, because it would have crashed or hung the adapter. */
  isCutShort?: boolean;
}

export function gaveNoAnswer({ answer }: Failure): boolean {
  return answer.kind === 'breakdown';
}

/** Whether asking again costs a new process or a measurement. */
export function isCostly(failure: Failure): boolean {
  return gaveNoAnswer(failure) || failure.effortOfAsking !== undefined;
}

export function hasPassed({ passed, failure, skip, isLost }: TrialResult): boolean {
  return passed.length > 0 && !failure && !skip && !isLost;
}

export function viaOf({ limits }: Marks): Via {
  return limits.via ?? 'function';
}

/** Whether `a` goes wrong in the same way as `b`, and does at least as much harm. */
export function isAsGrave(a: Failure, b: Failure): boolean {
  return (
    a.mismatch.rule === b.mismatch.rule &&
    gaveNoAnswer(a) === gaveNoAnswer(b) &&
    (!a.mismatch.isHarmless || b.mismatch.isHarmless) &&
    (!!a.mismatch.losesData || !b.mismatch.losesData)
  );
}
