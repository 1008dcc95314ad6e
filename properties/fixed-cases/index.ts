import { callOf } from '../../vectors/calls.js';
import type { Outcome } from '../../vectors/exchange.js';
import { hasTag } from '../../vectors/rules.js';
import { isPacked, soleField, someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf, sizeOf, treeOf, type Case } from '../cases/case.js';
import type { Limits } from '../cases/marks/marks.js';
import { contentCases, cutCases } from './contents.js';
import { decodePositions } from './decode-positions.js';
import { encodePositions } from './encode-positions.js';
import { inTurn, NO_OTHER_CALL, withFewServerCalls, withOneOption, type FixedCase } from './fixed-case.js';
import { formCases } from './forms.js';
import { historyCases } from './histories.js';
import { lookAlikeCases } from './look-alikes.js';
import { underOperators } from './operators.js';
import { firstOfEachRule, ruleSamples } from './rule-samples.js';
import { thresholdCases } from './thresholds.js';

export type { FixedCase };

export function fixedCaseOf(
  { id, rule, request, expected, int64, varies }: Vector,
  takes: FixedCase['takes'] = NO_OTHER_CALL,
): FixedCase {
  return {
    id,
    rule,
    testCase: caseOf(request),
    expected,
    int64,
    varies,
    via: request.via,
    takes,
    isVector: true,
  };
}

function callsOf(
  { id, rule, request }: Vector,
  isFirstOfRule: boolean,
  isSample: FixedCase['takes'],
): FixedCase['takes'] {
  if (request.via) return () => true;
  if (request.form) return NO_OTHER_CALL;
  // The first vector of a rule goes by every call, and so do the bundles. The others take turns.
  const isTaken = isFirstOfRule || 'steps' in request ? withOneOption(id) : withFewServerCalls(id);
  // PackedArray::fromPHP() refuses what is no list, whatever the vector says of it.
  const isList = request.op === 'encode' && request.value.kind === 'array' && isPacked(request.value.entries);
  const isForEveryCall = hasTag(rule, 'every-call');
  return (via) => {
    const { cases, argument } = callOf(via);
    if (cases === 'lists') return isList;
    if (isForEveryCall) return true;
    // A vector with a key says what reading it gives, and a question about it has another answer.
    return cases === 'each rule' ? isSample(via) : isTaken(via) && argument !== 'one key';
  };
}

/** The vectors multiplied, and the cases that are built and not stored. */
export function* derivedCases(
  all: readonly Vector[],
  limits: Limits,
  isWanted: (op: Case['op']) => boolean,
): Generator<FixedCase> {
  // The fields of such a vector are arguments, which mean nothing in another place.
  const vectors = all.filter(({ request }) => !request.form);
  if (isWanted('encode')) yield* operatorCases(vectors);
  yield* thresholdCases();
  if (isWanted('encode')) yield* bareValues(vectors);

  const movable = vectors.filter(
    ({ rule, request, unmoved }) => !request.via && !('history' in request) && !unmoved && !hasTag(rule, 'unmoved'),
  );
  if (isWanted('encode')) yield* encodePositions(movable, limits);
  if (isWanted('decode')) yield* decodePositions(movable, limits);
  if (isWanted('encode')) yield* historyCases(vectors);
  yield* lookAlikeCases();
  yield* contentCases();
  if (!limits.avoided.has('value-forms')) yield* formCases();
  if (isWanted('decode')) yield* cutCases();
}

/** Each value that holds an object, under one of the operators of an update. */
function* operatorCases(vectors: readonly Vector[]): Generator<FixedCase> {
  const withObjects = vectors.filter(
    ({ request }) =>
      request.op === 'encode' &&
      !request.changesAfter &&
      someValue(request.value, ({ kind }) => kind === 'object' || kind === 'enum'),
  );
  const firsts = firstOfEachRule(withObjects);
  for (const vector of withObjects) {
    const [operator, testCase] = inTurn(vector.id, underOperators(treeOf(caseOf(vector.request))));
    yield { id: `${vector.id} under ${operator}`, testCase, via: 'update', takes: () => firsts.has(vector) };
  }
}

/** A `comment` may be a number with nothing around it. Drivers convert that in code of its own, which has its own bounds. */
function* bareValues(vectors: readonly Vector[]): Generator<FixedCase> {
  for (const { id, rule, request, expected } of vectors) {
    const field = request.op === 'encode' && !request.via ? soleField(request.value) : undefined;
    if (field?.kind !== 'int' && field?.kind !== 'float') continue;
    const testCase = caseOf(request);
    yield {
      id: `${id} as a bare value`,
      rule,
      testCase,
      expected,
      via: 'comment',
      takes: NO_OTHER_CALL,
    };
  }
}

/** Its size. A refusal counts as larger, or a value that is wrong at the root would come before that value in a field. */
export function weightOf(testCase: Case, expected: Outcome | undefined): number {
  return sizeOf(testCase) + (expected?.kind === 'error' ? 48 : 0);
}

/** The smallest first, so that the first case of a bug to be sent is a plain one. */
export function plainestFirst(vectors: readonly Vector[]): FixedCase[] {
  const firsts = firstOfEachRule(vectors);
  const isSample = ruleSamples(vectors);
  return vectors
    .map((vector) =>
      fixedCaseOf(
        vector,
        callsOf(vector, firsts.has(vector), (via) => isSample(vector, via)),
      ),
    )
    .map((fixed) => ({ fixed, size: weightOf(fixed.testCase, fixed.expected?.[0]) }))
    .sort((a, b) => a.size - b.size)
    .map(({ fixed }) => fixed);
}
