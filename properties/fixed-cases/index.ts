import { someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import type { Calls } from '../judge/calls.js';
import { EVERY_CALL, NO_OTHER_CALL, type FixedCase } from './fixed-case.js';
import { underOperators } from './operators.js';
import { thresholdCases } from './thresholds.js';

export type { FixedCase };

export function fixedCaseOf({ id, rule, request, expected, int64, since }: Vector): FixedCase {
  return {
    id,
    rule,
    testCase: caseOf(request),
    expected,
    int64,
    since,
    via: request.via,
    takes: EVERY_CALL,
    isVector: true,
  };
}

/** The vectors multiplied, and the cases that are built and not stored. */
export function* derivedCases(
  vectors: readonly Vector[],
  calls: Calls,
  isWanted: (op: string) => boolean,
): Generator<FixedCase> {
  for (const { id, request, since = 1 } of calls.all.includes('update') && isWanted('encode') ? vectors : []) {
    const holdsObject =
      request.op === 'encode' && someValue(request.value, ({ kind }) => kind === 'object' || kind === 'enum');
    for (const [operator, testCase] of holdsObject ? underOperators(request.value) : [])
      yield { id: `${id} under ${operator}`, testCase, via: 'update', since: Math.max(since, 2), takes: NO_OTHER_CALL };
  }
  for (const { id, rule, testCase, isForEveryCall } of thresholdCases())
    yield { id, rule, testCase, since: 2, takes: isForEveryCall ? EVERY_CALL : NO_OTHER_CALL };
}
