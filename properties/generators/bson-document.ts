import type { Arbitrary } from 'fast-check';
import type { ObjectValue } from '../../vectors/value.js';
import { decoding, type DecodeCase } from '../cases/case.js';
import { drawDocument } from './internals/draw-document.js';
import { plant } from './internals/draw-fault.js';
import { drawLookAlike } from './internals/draw-look-alike.js';
import { lawfulCases } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';

/** Valid BSON documents as trees, some with `__pclass`, repeated keys or odd array keys. `writeBson` gives the bytes. */
export function bsonDocument(options: GeneratorOptions = {}): Arbitrary<ObjectValue> {
  const mix = { pclass: 0.2, irregular: true, maxNodes: options.maxNodes };
  const cases = lawfulCases(
    (dice) =>
      decoding(
        dice.chance(0.1) ? plant(dice, drawDocument(dice, mix), () => drawLookAlike(dice)) : drawDocument(dice, mix),
      ),
    () => true,
    options,
  );
  return cases.map(
    (testCase) => (testCase as DecodeCase).document as ObjectValue,
    (example) => decoding(example as ObjectValue),
  );
}
