import type { Outcome, Request } from '../../../vectors/exchange.js';
import type { MarkedCase } from '../../cases/mark-case.js';
import type { Marks } from '../../cases/marks.js';
import type { Breakdown } from '../../implementations/implementation.js';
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
  /** Judges another case in the same way. Absent for a vector that alone knows what is right. */
  readonly retry?: (input: MarkedCase) => Promise<Failure | undefined>;
}

/** What came of one vector, or of one case of a law. It ends at the first request that doesn't pass. */
export interface TrialResult {
  /** One for each request that was answered rightly. */
  readonly passed: Marks[];
  failure?: Failure;
  skip?: { readonly marks: Marks; readonly reason: string };
  /** A request went unanswered through no fault of its own. */
  isLost?: boolean;
}

export function breakdownOf({ failure }: TrialResult): Breakdown | undefined {
  return failure?.answer.kind === 'breakdown' ? failure.answer : undefined;
}
