import { decimalText } from './notation/decimal.js';
import { pclassName } from './pclass.js';
import { PCLASS, type Container, type Entry, type Value } from './value.js';

/** The first place where two values part. */
export interface Difference {
  readonly path: readonly string[];
  /** `keys` when the two have the same type, and other keys or another order of them. */
  readonly aspect: 'type' | 'class' | 'keys' | 'value';
  readonly expected: Value;
  readonly actual: Value;
}

export interface ComparisonOptions {
  /** The trees are BSON, where the order of a regex's flags counts. */
  readonly onTheWire?: boolean;
  /** Classes whose `__pclass`, first in the expected document, may stand anywhere in the actual one. */
  readonly movablePclass?: ReadonlySet<string>;
}

export function findDifference(
  expected: Value,
  actual: Value,
  options: ComparisonOptions = {},
): Difference | undefined {
  const here = (aspect: Difference['aspect']): Difference => ({ path: [], aspect, expected, actual });
  if (expected.kind !== actual.kind) return here('type');
  if (expected.kind === 'object' && actual.kind === 'object') {
    if (expected.className !== actual.className || !expected.data !== !actual.data) return here('class');
    const inData = expected.data && actual.data && findDifference(expected.data, actual.data, options);
    return inData ?? entriesDifference(expected, actual, options);
  }
  if (expected.kind === 'array' && actual.kind === 'array') return entriesDifference(expected, actual, options);
  if (expected.kind === 'code' && actual.kind === 'code') {
    if (expected.code !== actual.code || !expected.scope !== !actual.scope) return here('value');
    return expected.scope && actual.scope && findDifference(expected.scope, actual.scope, options);
  }
  return sameLeaf(expected, actual, options) ? undefined : here('value');
}

function entriesDifference(expected: Container, actual: Container, options: ComparisonOptions): Difference | undefined {
  const entries = withPclassFirst(actual.entries, expected.entries[0], options);
  const sameKeys =
    entries.length === expected.entries.length && entries.every(([key], index) => key === expected.entries[index]?.[0]);
  if (!sameKeys) return { path: [], aspect: 'keys', expected, actual };
  for (let index = 0; index < entries.length; index++) {
    const [key, value] = entries[index] as Entry;
    const inside = findDifference((expected.entries[index] as Entry)[1], value, options);
    if (inside) return { ...inside, path: [key, ...inside.path] };
  }
  return undefined;
}

function withPclassFirst(
  entries: readonly Entry[],
  expectedFirst: Entry | undefined,
  { movablePclass }: ComparisonOptions,
): readonly Entry[] {
  if (!expectedFirst || !movablePclass?.has(pclassName(expectedFirst) ?? '')) return entries;
  return [...entries.filter(([key]) => key === PCLASS), ...entries.filter(([key]) => key !== PCLASS)];
}

function sameLeaf(expected: Value, actual: Value, { onTheWire }: ComparisonOptions): boolean {
  if (expected.kind === 'decimal128' && actual.kind === 'decimal128') {
    // Several bit patterns spell NaN, and several spell zero.
    return expected.hex === actual.hex || decimalText(expected.hex) === decimalText(actual.hex);
  }
  if (expected.kind === 'regex' && actual.kind === 'regex' && !onTheWire) {
    return expected.pattern === actual.pattern && sortedFlags(expected.flags) === sortedFlags(actual.flags);
  }
  for (const field in expected) {
    if (!Object.is(expected[field as keyof Value], actual[field as keyof Value])) return false;
  }
  return true;
}

export function sortedFlags(flags: string): string {
  return flags.split('').sort().join('');
}
