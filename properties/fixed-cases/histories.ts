import { HISTORIES } from '../../vectors/exchange.js';
import { isFilledList, someValue } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { encoding, sizeOf } from '../cases/case.js';
import { NO_OTHER_CALL, withFewServerCalls, type FixedCase } from './fixed-case.js';

const LARGEST = 600;

/** Two equal arrays can differ inside PHP. So each rule's first vector, and those that hold a list, are tried with each history, and expect the same. */
export function* historyCases(vectors: readonly Vector[]): Generator<FixedCase> {
  const rules = new Set<string>();
  for (const { id, rule, request, expected } of vectors) {
    if (request.op !== 'encode' || request.via || request.history || request.changesAfter || sizeOf(request) > LARGEST)
      continue;
    if (rules.has(rule) && !someValue(request.value, isFilledList)) continue;
    const takes = rules.has(rule) || !someValue(request.value, isFilledList) ? NO_OTHER_CALL : withFewServerCalls(id);
    rules.add(rule);
    for (const history of HISTORIES) {
      const testCase = { ...encoding(request.value), history };
      yield { id: `${id} as ${history}`, rule, testCase, expected, takes };
    }
  }
}
