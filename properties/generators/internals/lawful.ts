import type { Arbitrary } from 'fast-check';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { FEATURES } from '../../../vectors/rules.js';
import type { Value } from '../../../vectors/value.js';
import { encoding, type Case } from '../../cases/case.js';
import { markCase, type MarkedCase } from '../../cases/mark-case.js';
import { simplerCases } from '../../cases/simpler-cases.js';
import { steer } from '../../cases/steer.js';
import type { GeneratorOptions } from '../options.js';
import type { Dice } from './dice.js';
import { drawn } from './drawn.js';

const MAX_ATTEMPTS = 1000;

/** Cases that have one right result, which is no refusal, and that keep `holds` true as they shrink. */
export function lawfulCases(
  draw: (dice: Dice) => Case,
  holds: (testCase: Case) => boolean,
  { features = FEATURES }: GeneratorOptions,
): Arbitrary<Case> {
  const lacking = FEATURES.filter(
    (feature) => !features.includes(feature) && feature !== 'encode' && feature !== 'decode',
  );
  const territory = { classes: BUILT_IN_CLASSES, avoided: new Set(lacking) };
  const isLawful = ({ testCase, marks }: MarkedCase): boolean =>
    marks.trespasses.size + marks.refusals.size + marks.tolerated.size === 0 && holds(testCase);
  return drawn(
    (dice) => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const steered = steer(draw(dice), territory);
        if (steered && isLawful(steered)) return steered.testCase;
      }
      throw new RangeError(`This generator can make nothing without ${lacking.join(', ')}`);
    },
    function* (testCase) {
      for (const simpler of simplerCases(testCase)) if (isLawful(markCase(simpler, territory))) yield simpler;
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
  return cases.map((testCase) => valueOf(testCase) as T);
}
