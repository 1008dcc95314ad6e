import { toStringMethod, type Arbitrary } from 'fast-check';
import { GENERATED_TREE } from '../../../reference/generated-tree.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import type { Value } from '../../../vectors/value.js';
import { decoding, encoding, treeOf, type Case, type DecodeCase } from '../../cases/case.js';
import { markCase, type MarkedCase } from '../../cases/marks/mark-case.js';
import { treeText } from '../../show/bson-text.js';
import { phpSource } from '../../show/php-source.js';
import type { GeneratorOptions } from '../options.js';
import { keepWithin } from '../shrinking/keep-within.js';
import { simplerCases } from '../shrinking/simpler-cases.js';
import { Dice } from './dice.js';
import { drawn } from './drawn.js';
import { Leaves } from './leaves.js';

const MAX_ATTEMPTS = 1000;

/** Which cases a generator makes: those that must be converted, those that must be refused, or both. */
type Validity = 'valid' | 'invalid' | 'either';

/** Cases that have a right result, and that keep `holds` true as they shrink. */
export function lawfulCases(
  draw: (dice: Dice) => Case,
  holds: (marked: MarkedCase) => boolean,
  { features = VALUE_FEATURES, leaves: kinds }: GeneratorOptions,
  validity: Validity = 'valid',
): Arbitrary<Case> {
  const lacking = VALUE_FEATURES.filter(
    (feature) => !features.includes(feature) && feature !== 'encode' && feature !== 'decode',
  );
  const limits = { classes: BUILT_IN_CLASSES, avoided: new Set(lacking) };
  const leaves = new Leaves(kinds);
  const isLawful = (marked: MarkedCase): boolean => {
    const { testCase, marks } = marked;
    const isValid = marks.refusals.size === 0 && (marks.tolerated.size === 0 || marks.repeating.length > 0);
    const isWanted = { valid: isValid, invalid: marks.refusals.size > 0, either: true }[validity];
    return marks.offLimits.size === 0 && isWanted && leaves.allow(testCase) && holds(marked);
  };
  return drawn(
    (dice) => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const kept = keepWithin(leaves.replaceIn(draw(dice), dice), limits);
        if (kept && isLawful(kept)) return kept.testCase;
      }
      const bounds = [lacking.length > 0 && `without ${lacking.join(', ')}`, kinds && `of ${kinds.join(', ')}`];
      throw new RangeError(`This generator can make nothing ${bounds.filter(Boolean).join(', and ')}`);
    },
    function* (testCase) {
      for (const simpler of simplerCases(testCase)) if (isLawful(markCase(simpler, limits))) yield simpler;
    },
    (example) => {
      try {
        return isLawful(markCase(example as Case, limits));
      } catch {
        // It is not a tree of values at all.
        return false;
      }
    },
  );
}

export function lawfulValues<T extends Value>(
  draw: (dice: Dice) => Value,
  holds: (value: Value) => value is T,
  options: GeneratorOptions,
  validity?: Validity,
): Arbitrary<T> {
  const cases = lawfulCases(
    (dice) => encoding(draw(dice)),
    ({ testCase }) => holds(treeOf(testCase)),
    options,
    validity,
  );
  return cases.map(
    (testCase) => asSample(treeOf(testCase) as T),
    (example) => encoding(example as Value),
  );
}

export function lawfulDocuments<T extends DecodeCase['document']>(
  draw: (dice: Dice) => T,
  holds: (marked: MarkedCase) => boolean,
  options: GeneratorOptions,
  validity?: Validity,
): Arbitrary<T> {
  return lawfulCases((dice) => decoding(draw(dice)), holds, options, validity).map(
    (testCase) => asSample(treeOf(testCase) as T, treeText),
    (example) => decoding(example as T),
  );
}

/** A copy that fast-check prints as PHP, and that the reference codec does not take for data. */
export function asSample<T extends Value>(tree: T, show: (tree: Value) => string = phpSource): T {
  return Object.defineProperties({ ...tree }, { [GENERATED_TREE]: {}, [toStringMethod]: { value: () => show(tree) } });
}
