import { pclassValue } from '../../vectors/pclass.js';
import { array, list, PCLASS, stdClass, string, valuesOf, withEntry, type Value } from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import { SLOTS } from '../cases/marks/type-map-marks.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawDocument, type DocumentMix } from '../generators/internals/draw-document.js';
import { plant } from '../generators/internals/draw-fault.js';
import { drawLookAlike } from '../generators/internals/draw-look-alike.js';
import { drawPhpOnly, drawPhpOnlyReader } from '../generators/internals/draw-php-only.js';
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

function drawReadIntoPhpOnly(dice: Dice): Case {
  const document = drawDocument(dice, { pclass: 0.1, maxNodes: 7 });
  const slots = SLOTS.filter(() => dice.chance(0.6));
  return decoding(
    dice.chance(0.3) ? withEntry(document, PCLASS, pclassValue(drawPhpOnlyReader(dice))) : document,
    array(slots.map((slot) => [slot, string(drawPhpOnlyReader(dice))])),
  );
}

export const phpOnlyValues: Law = {
  id: 'agrees-with-reference/php-only',
  isDifferential: true,
  inputs: cases((dice) =>
    dice.chance(0.25)
      ? drawReadIntoPhpOnly(dice)
      : encoding(plant(dice, drawValue(dice, { shapes: HOOKS, maxNodes: 3 }), () => drawPhpOnly(dice))),
  ),
  check: ({ testCase }, subject) => subject.ask(testCase),
};

export const lookAlikes: Law = {
  id: 'agrees-with-reference/look-alikes',
  isDifferential: true,
  inputs: cases((dice) => {
    const lookAlike = (): Value => drawLookAlike(dice);
    if (dice.chance(0.5)) return encoding(plant(dice, drawValue(dice, { shapes: HOOKS, maxNodes: 3 }), lookAlike));
    const document = plant(dice, drawDocument(dice, { pclass: 0.2, maxNodes: 3 }), lookAlike);
    return decoding(document, drawTypeMap(dice, document));
  }),
  check: ({ testCase }, subject) => subject.ask(testCase),
};
