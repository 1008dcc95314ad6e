import { decimalText } from './notation/decimal.js';
import { pclassName } from './pclass.js';
import { remembering } from './remembering.js';
import { PCLASS, type Container, type Entry, type ObjectValue, type Value } from './value.js';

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
  /** Lets values of two types pass for the same. */
  readonly isAlike?: (expected: Value, actual: Value) => boolean;
}

export function findDifference(
  expected: Value,
  actual: Value,
  options: ComparisonOptions = {},
): Difference | undefined {
  const { kind } = expected;
  if (kind !== actual.kind)
    return options.isAlike?.(expected, actual) ? undefined : differenceIn('type', expected, actual);
  if (kind === 'array') return entriesDifference(expected, actual as typeof expected, options);
  if (kind === 'object') return objectDifference(expected, actual as typeof expected, options);
  if (kind === 'code') {
    const { code, scope } = actual as typeof expected;
    if (expected.code !== code || !expected.scope !== !scope) return differenceIn('value', expected, actual);
    return expected.scope && scope && findDifference(expected.scope, scope, options);
  }
  return sameLeaf(expected, actual, options) ? undefined : differenceIn('value', expected, actual);
}

function differenceIn(aspect: Difference['aspect'], expected: Value, actual: Value): Difference {
  return { path: [], aspect, expected, actual };
}

function objectDifference(
  expected: ObjectValue,
  actual: ObjectValue,
  options: ComparisonOptions,
): Difference | undefined {
  if (expected.className !== actual.className || !expected.data !== !actual.data)
    return differenceIn('class', expected, actual);
  const inData = expected.data && actual.data && findDifference(expected.data, actual.data, options);
  return inData ?? entriesDifference(expected, actual, options);
}

function entriesDifference(expected: Container, actual: Container, options: ComparisonOptions): Difference | undefined {
  const wanted = expected.entries;
  const found = withPclassFirst(actual.entries, wanted[0], options);
  const sameKeys = found.length === wanted.length && found.every((entry, index) => entry[0] === wanted[index]?.[0]);
  if (!sameKeys) return differenceIn('keys', expected, actual);
  for (let index = 0; index < found.length; index++) {
    const entry = found[index] as Entry;
    const inside = findDifference((wanted[index] as Entry)[1], entry[1], options);
    if (inside) return { ...inside, path: [entry[0], ...inside.path] };
  }
  return undefined;
}

function withPclassFirst(
  entries: readonly Entry[],
  expectedFirst: Entry | undefined,
  { movablePclass }: ComparisonOptions,
): readonly Entry[] {
  if (expectedFirst?.[0] !== PCLASS || !movablePclass?.has(pclassName(expectedFirst) ?? '')) return entries;
  return [...entries.filter(([key]) => key === PCLASS), ...entries.filter(([key]) => key !== PCLASS)];
}

function sameLeaf(expected: Value, actual: Value, { onTheWire }: ComparisonOptions): boolean {
  if ('value' in expected) return Object.is(expected.value, (actual as typeof expected).value);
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

export const sortedFlags = remembering((flags) => flags.split('').sort().join(''));
