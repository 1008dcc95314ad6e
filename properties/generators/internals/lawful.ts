import type { Arbitrary } from 'fast-check';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import type { Value } from '../../../vectors/value.js';
import { encoding, type Case } from '../../cases/case.js';
import { markCase, type MarkedCase } from '../../cases/marks/mark-case.js';
import { simplerCases } from '../shrinking/simpler-cases.js';
import { keepWithin } from '../shrinking/keep-within.js';
import type { GeneratorOptions } from '../options.js';
import type { Dice } from './dice.js';
import { drawn } from './drawn.js';

const MAX_ATTEMPTS = 1000;

/** Cases that have one right result, which is no refusal, and that keep `holds` true as they shrink. */
export function lawfulCases(
  draw: (dice: Dice) => Case,
  holds: (testCase: Case) => boolean,
  { features = VALUE_FEATURES }: GeneratorOptions,
): Arbitrary<Case> {
  const lacking = VALUE_FEATURES.filter(
    (feature) => !features.includes(feature) && feature !== 'encode' && feature !== 'decode',
  );
  const limits = { classes: BUILT_IN_CLASSES, avoided: new Set(lacking) };
  const isLawful = ({ testCase, marks }: MarkedCase): boolean =>
    marks.offLimits.size + marks.refusals.size === 0 &&
    (marks.tolerated.size === 0 || marks.repeating.length > 0) &&
    holds(testCase);
  return drawn(
    (dice) => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const kept = keepWithin(draw(dice), limits);
        if (kept && isLawful(kept)) return kept.testCase;
      }
      throw new RangeError(`This generator can make nothing without ${lacking.join(', ')}`);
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
): Arbitrary<T> {
  const valueOf = (testCase: Case): Value => (testCase.op === 'encode' ? testCase.value : testCase.document);
  const cases = lawfulCases(
    (dice) => encoding(draw(dice)),
    (testCase) => holds(valueOf(testCase)),
    options,
  );
  return cases.map(
    (testCase) => valueOf(testCase) as T,
    (example) => encoding(example as Value),
  );
}
