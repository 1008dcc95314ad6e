import { classThresholds } from './thresholds/classes.js';
import { countThresholds } from './thresholds/counts.js';
import { lengthFieldCases } from './thresholds/length-fields.js';
import { pathThresholds } from './thresholds/paths.js';
import type { ThresholdCase } from './thresholds/sizes.js';
import { textThresholds } from './thresholds/text.js';

let cases: readonly ThresholdCase[] | undefined;

/**
 * Cases that are large and odd. Real code switches path at some size, so each dimension of a case is crossed with
 * each oddity. The reference says what is right. The smallest come first.
 */
export function thresholdCases(): readonly ThresholdCase[] {
  return (cases ??= [
    ...textThresholds(),
    ...countThresholds(),
    ...pathThresholds(),
    ...classThresholds(),
    ...lengthFieldCases(),
  ].sort((a, b) => a.size - b.size));
}
