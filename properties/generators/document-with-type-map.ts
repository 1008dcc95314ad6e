import type { Arbitrary } from 'fast-check';
import type { ArrayValue, ObjectValue } from '../../vectors/value.js';
import { decoding, type Case, type DecodeCase } from '../cases/case.js';
import type { Dice } from './internals/dice.js';
import { drawDocument } from './internals/draw-document.js';
import { drawTypeMap } from './internals/draw-type-map.js';
import { lawfulCases } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';

export interface DocumentWithTypeMap {
  readonly document: ObjectValue;
  readonly typeMap: ArrayValue;
}

/** A document and a valid type map derived from it. The two shrink together. */
export function documentWithTypeMap(options: GeneratorOptions = {}): Arbitrary<DocumentWithTypeMap> {
  const draw = (dice: Dice): Case => {
    const document = drawDocument(dice, { pclass: 0.2, maxNodes: options.maxNodes });
    return decoding(document, drawTypeMap(dice, document));
  };
  return lawfulCases(draw, () => true, options).map(
    (testCase) => {
      const { document, typeMap } = testCase as DecodeCase;
      return { document: document as ObjectValue, typeMap };
    },
    (example) => decoding((example as DocumentWithTypeMap).document, (example as DocumentWithTypeMap).typeMap),
  );
}
