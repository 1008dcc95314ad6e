import { hasTag } from '../../vectors/rules.js';
import { isPacked, someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import type { Calls } from '../answers/calls.js';
import { caseOf, sizeOf, type Case } from '../cases/case.js';
import { contentCases, cutCases } from './contents.js';
import { decodePositions } from './decode-positions.js';
import { encodePositions } from './encode-positions.js';
import { NO_OTHER_CALL, withOneOption, type FixedCase } from './fixed-case.js';
import { lookAlikeCases } from './look-alikes.js';
import { underOperators } from './operators.js';
import { thresholdCases } from './thresholds.js';

export type { FixedCase };

export function fixedCaseOf({ id, rule, request, expected, int64, since, varies }: Vector): FixedCase {
  const isTaken = withOneOption(id);
  // PackedArray::fromPHP() refuses what is no list, whatever the vector says of it.
  const isList = request.op === 'encode' && request.value.kind === 'array' && isPacked(request.value.entries);
  const takes: FixedCase['takes'] = (via) =>
    via === 'packedArray' ? isList : isTaken(via) && via !== 'has' && !via.endsWith('Or');
  return {
    id,
    rule,
    testCase: caseOf(request),
    expected,
    int64,
    since,
    varies,
    via: request.via,
    takes,
    isVector: true,
  };
}

/** The vectors multiplied, and the cases that are built and not stored. */
export function* derivedCases(
  vectors: readonly Vector[],
  calls: Calls,
  isWanted: (op: Case['op']) => boolean,
): Generator<FixedCase> {
  for (const { id, request, since = 1 } of calls.all.includes('update') && isWanted('encode') ? vectors : []) {
    const holdsObject =
      request.op === 'encode' && someValue(request.value, ({ kind }) => kind === 'object' || kind === 'enum');
    for (const [operator, testCase] of holdsObject ? underOperators(request.value) : [])
      yield { id: `${id} under ${operator}`, testCase, via: 'update', since: Math.max(since, 2), takes: NO_OTHER_CALL };
  }
  yield* thresholdCases();

  const limits = calls.limitsOf(calls.primary);
  const movable = vectors.filter(({ rule, request, unmoved }) => !request.via && !unmoved && !hasTag(rule, 'unmoved'));
  if (isWanted('encode')) yield* encodePositions(movable, limits);
  if (isWanted('decode')) yield* decodePositions(movable, limits);
  yield* lookAlikeCases();
  yield* contentCases();
  if (isWanted('decode')) yield* cutCases();
}

/** A refusal counts as this much larger, or a value that is wrong at the root would come before that value in a field. */
const SIZE_OF_A_REFUSAL = 48;

/** The plainest case of a bug is then the first that is met, and explains the others. */
export function plainestFirst(vectors: readonly Vector[]): FixedCase[] {
  return vectors
    .map(fixedCaseOf)
    .map((fixed) => ({
      fixed,
      size: sizeOf(fixed.testCase) + (fixed.expected?.[0]?.kind === 'error' ? SIZE_OF_A_REFUSAL : 0),
    }))
    .sort((a, b) => a.size - b.size)
    .map(({ fixed }) => fixed);
}
