import type { ArrayValue, ObjectValue } from '../../vectors/value.js';
import { decoding, type Case, type DecodeCase } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { treeText } from '../show/bson-text.js';
import { drawDocumentFor, isDocumentFor } from './bson-document.js';
import type { Dice } from './internals/dice.js';
import { asSample, lawfulCases } from './internals/lawful.js';
import type { DocumentOptions, TypeMapOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';
import { drawTypeMapFor, isTypeMapFor } from './type-map.js';

export interface DocumentWithTypeMap {
  readonly document: ObjectValue;
  readonly typeMap: ArrayValue;
}

/** A document and a type map derived from it. The two shrink together. */
export function documentWithTypeMap(
  options: DocumentOptions & TypeMapOptions = {},
): PortableArbitrary<DocumentWithTypeMap> {
  const draw = (dice: Dice): Case => {
    const document = drawDocumentFor(dice, options);
    return decoding(document, drawTypeMapFor(dice, document, options));
  };
  const holds = (marked: MarkedCase): boolean => isDocumentFor(marked, options) && isTypeMapFor(marked, options);
  return lawfulCases(draw, holds, options, options.invalid ? 'either' : 'valid').map(
    (testCase) => {
      const { document, typeMap } = testCase as DecodeCase;
      return { document: asSample(document as ObjectValue, treeText), typeMap: asSample(typeMap) };
    },
    (example) => decoding((example as DocumentWithTypeMap).document, (example as DocumentWithTypeMap).typeMap),
  );
}
