import type { Case } from '../../cases/case.js';

export interface ThresholdCase {
  readonly id: string;
  readonly size: number;
  readonly testCase: Case;
  /** The rule that it is about, if one stands out. */
  readonly rule?: string;
  /** Most go by the plainest call alone. */
  readonly isForEveryCall?: boolean;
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
  return {
    id: `threshold/${testCase.op}/${name}/${size}`,
    size,
    testCase,
    rule: rule && `${testCase.op}/${rule}`,
    isForEveryCall,
  };
}
