import { entryAt, stdClass, type ArrayValue, type ObjectValue } from '../../vectors/value.js';
import { decoding, type Case, type DecodeCase } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { Dice } from './internals/dice.js';
import { drawDocument } from './internals/draw-document.js';
import { spoilTypeMap } from './internals/draw-fault.js';
import { drawTypeMap } from './internals/draw-type-map.js';
import { asSample, lawfulCases } from './internals/lawful.js';
import type { TypeMapOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Type maps with `root`, `document`, `array` and `fieldPaths`. Given a `document`, their field paths are aimed at it. */
export function typeMap(
  options: TypeMapOptions & { readonly document?: ObjectValue } = {},
): PortableArbitrary<ArrayValue> {
  const caseWith = (map: ArrayValue): Case => decoding(stdClass([]), map);
  const draw = (dice: Dice): Case => caseWith(drawTypeMapFor(dice, options.document ?? drawDocument(dice), options));
  return lawfulCases(
    draw,
    (marked) => isTypeMapFor(marked, options),
    options,
    options.invalid ? 'either' : 'valid',
  ).map(
    (testCase) => asSample((testCase as DecodeCase).typeMap),
    (example) => caseWith(example as ArrayValue),
  );
}

export function drawTypeMapFor(
  dice: Dice,
  document: ObjectValue,
  { fieldPathChance, invalid }: TypeMapOptions,
): ArrayValue {
  const valid = drawTypeMap(dice, document, fieldPathChance);
  return invalid && dice.chance(0.5) ? spoilTypeMap(dice, valid, document) : valid;
}

/** Shrinking must not take away what the options demand. */
export function isTypeMapFor({ testCase }: MarkedCase, { fieldPathChance }: TypeMapOptions): boolean {
  return fieldPathChance !== 1 || !!entryAt((testCase as DecodeCase).typeMap, 'fieldPaths');
}
