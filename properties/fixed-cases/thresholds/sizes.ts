import type { Case } from '../../cases/case.js';
import { NO_OTHER_CALL, withOneOption, type FixedCase } from '../fixed-case.js';

export interface ThresholdCase extends FixedCase {
  readonly size: number;
}

/** The powers of two and of ten, from 4 to the limit. */
export function powersUpTo(limit: number): number[] {
  const powers = [2, 10].flatMap((base) => Array.from({ length: 20 }, (_, exponent) => base ** exponent));
  return powers.filter((power) => power >= 4 && power <= limit).sort((a, b) => a - b);
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function threshold(
  name: string,
  size: number,
  testCase: Case,
  rule?: string,
  isForEveryCall?: boolean,
): ThresholdCase {
  const id = `threshold/${testCase.op}/${name}/${size}`;
  const takes = isForEveryCall ? withOneOption(id) : NO_OTHER_CALL;
  return { id, size, testCase, rule: rule && `${testCase.op}/${rule}`, takes };
}
