import { HISTORIES } from '../../vectors/exchange.js';
import { isFilledList, someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf, encoding, isStaged, sizeOf, treeOf } from '../cases/case.js';
import { NO_OTHER_CALL, withFewServerCalls, type FixedCase } from './fixed-case.js';
import { firstOfEachRule } from './rule-samples.js';

const LARGEST = 600;

/** Two equal arrays can differ inside PHP. So each rule's first vector, and those that hold a list, are tried with each history, and expect the same. */
export function* historyCases(vectors: readonly Vector[]): Generator<FixedCase> {
  const plain = vectors.filter(
    ({ request }) => request.op === 'encode' && !request.via && !isStaged(request) && sizeOf(request) <= LARGEST,
  );
  const firsts = firstOfEachRule(plain);
  for (const vector of plain) {
    const { id, rule, request, expected } = vector;
    const value = treeOf(caseOf(request));
    const holdsList = someValue(value, isFilledList);
    if (!firsts.has(vector) && !holdsList) continue;
    const takes = firsts.has(vector) && holdsList ? withFewServerCalls(id) : NO_OTHER_CALL;
    for (const history of HISTORIES) {
      const testCase = { ...encoding(value), history };
      yield { id: `${id} as ${history}`, rule, testCase, expected, takes };
    }
  }
}
