import { decoding, encoding } from '../cases/case.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import { drawTypeMap } from '../generators/internals/draw-type-map.js';
import { drawValue, EVERYTHING } from '../generators/internals/draw-value.js';
import { cases, type Law } from './law.js';

/** Asked again, after whatever else was in flight, an implementation gives the same answer. */
export const repeatable: Law = {
  id: 'same-input-same-result',
  rule: 'general/repeatable',
  inputs: cases((dice) => {
    if (dice.chance(0.5)) return encoding(drawValue(dice, { shapes: EVERYTHING, opaque: true }));
    const document = drawDocument(dice, { pclass: 0.3 });
    return decoding(document, drawTypeMap(dice, document));
  }),
  async check({ testCase }, subject) {
    const first = await subject.ask(testCase);
    await subject.ask(testCase);
    subject.expectLatestOutcome(first);
  },
};
