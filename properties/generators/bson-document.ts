import type { Arbitrary } from 'fast-check';
import type { ObjectValue } from '../../vectors/value.js';
import { Dice } from './internals/dice.js';
import { drawDocument } from './internals/draw-document.js';
import { plant } from './internals/draw-fault.js';
import { drawLookAlike } from './internals/draw-look-alike.js';
import { lawfulDocuments } from './internals/lawful.js';
import type { DocumentOptions } from './options.js';

/** Valid BSON documents as trees, some with `__pclass`, repeated keys or odd array keys. `writeBson` gives the bytes. */
export function bsonDocument(options: DocumentOptions = {}): Arbitrary<ObjectValue> {
  return lawfulDocuments((dice) => drawDocumentFor(dice, { irregular: true, ...options }), options);
}

export function drawDocumentFor(dice: Dice, { pclassChance = 0.2, irregular, maxNodes }: DocumentOptions): ObjectValue {
  const document = drawDocument(dice, { pclass: pclassChance, irregular, maxNodes });
  return dice.chance(0.1) ? plant(dice, document, () => drawLookAlike(dice)) : document;
}
