import { posix } from 'node:path';
import { classThresholds } from './thresholds/classes.js';
import { countThresholds } from './thresholds/counts.js';
import { lengthFieldCases } from './thresholds/length-fields.js';
import { pathThresholds } from './thresholds/paths.js';
import type { ThresholdCase } from './thresholds/sizes.js';
import { textThresholds } from './thresholds/text.js';

const LARGEST_IN_A_CURSOR = 128;

let cases: readonly ThresholdCase[] | undefined;

/**
 * Cases that are large and odd. Real code switches path at some size, so each dimension of a case is crossed with
 * each oddity. The reference says what is right. The smallest come first.
 */
export function thresholdCases(): readonly ThresholdCase[] {
  if (cases) return cases;
  const sized = [...textThresholds(), ...countThresholds(), ...pathThresholds(), ...classThresholds()];
  return (cases = [...sized, ...lengthFieldCases(), ...throughACursor(sized)].sort((a, b) => a.size - b.size));
}

/** A bug that shows past one size shows past the next too, so a cursor takes each kind of case at one size. */
function throughACursor(sized: readonly ThresholdCase[]): ThresholdCase[] {
  const candidates = sized.filter(({ testCase, size }) => testCase.op === 'decode' && size <= LARGEST_IN_A_CURSOR);
  const largest = new Map(candidates.toSorted((a, b) => a.size - b.size).map((each) => [posix.dirname(each.id), each]));
  return [...largest.values()]
    .filter(({ takes }) => !takes('cursor'))
    .map((each) => ({ ...each, id: `${each.id} in a batch`, via: 'cursor' }));
}
