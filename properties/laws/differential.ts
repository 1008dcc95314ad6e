import { list, stdClass, valuesOf } from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawDocument, type DocumentMix } from '../generators/internals/draw-document.js';
import { plant } from '../generators/internals/draw-fault.js';
import { drawPhpOnly } from '../generators/internals/draw-php-only.js';
import { drawTypeMap } from '../generators/internals/draw-type-map.js';
import { ARRAYS, drawRaw, drawValue, EVERYTHING, HOOKS } from '../generators/internals/draw-value.js';
import { cases, type Law } from './law.js';

function mapped(mix: DocumentMix, pathChance: number): (dice: Dice) => Case {
  return (dice) => {
    const document = drawDocument(dice, mix);
    return decoding(document, drawTypeMap(dice, document, pathChance));
  };
}

function drawRawCase(dice: Dice): Case {
  if (dice.chance(0.2)) return encoding(drawRaw(dice, dice.pick(['document', 'packedArray'])));
  const elements = stdClass(list(valuesOf(drawDocument(dice, { pclass: 0.2, irregular: true }))).entries);
  return { ...decoding(elements, drawTypeMap(dice, elements)), as: 'packedArray' };
}

const GENERATORS: Record<string, (dice: Dice) => Case> = {
  values: (dice) => encoding(drawValue(dice, { shapes: EVERYTHING, opaque: true })),
  arrays: (dice) => encoding(drawValue(dice, { shapes: [...ARRAYS, [3, 'serializable']] })),
  hooks: (dice) => encoding(drawValue(dice, { shapes: HOOKS, opaque: true })),
  documents: mapped({ pclass: 0.1, irregular: true }, 0.3),
  pclass: mapped({ pclass: 0.7, irregular: true }, 0.3),
  'field-paths': mapped({}, 1),
  'field-paths-and-pclass': mapped({ pclass: 0.5, irregular: true }, 1),
  'raw-bson': drawRawCase,
};

/**
 * The implementation gives the reference's answer, or one that the design accepts. The runner holds every answer
 * to this law, whichever law asked, so all that is left to do here is to ask about what the others leave out.
 */
export const differential: readonly Law[] = Object.entries(GENERATORS).map(([name, draw]) => ({
  id: `agrees-with-reference/${name}`,
  isDifferential: true,
  inputs: cases(draw),
  check: ({ testCase }, subject) => subject.ask(testCase),
}));

export const phpOnlyValues: Law = {
  id: 'agrees-with-reference/php-only',
  since: 2,
  isDifferential: true,
  inputs: cases((dice) =>
    encoding(plant(dice, drawValue(dice, { shapes: HOOKS, maxNodes: 3 }), () => drawPhpOnly(dice))),
  ),
  check: ({ testCase }, subject) => subject.ask(testCase),
};
