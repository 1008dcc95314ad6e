import type { Damaged, ObjectValue } from '../../vectors/value.js';
import { Dice } from './internals/dice.js';
import { drawDocument } from './internals/draw-document.js';
import { drawBrokenFrame, drawDamage, drawThrowingDocument, plant } from './internals/draw-fault.js';
import { lawfulDocuments } from './internals/lawful.js';
import type { GeneratorOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Documents that must be refused: corrupt somewhere, or with a class whose hook throws. `writeBson` gives the bytes. */
export function invalidDocument(options: GeneratorOptions = {}): PortableArbitrary<ObjectValue | Damaged> {
  const draw = (dice: Dice): ObjectValue | Damaged => {
    if (dice.chance(0.2)) return drawBrokenFrame(dice);
    const document = drawDocument(dice, { pclass: 0.15, maxNodes: options.maxNodes });
    return plant(dice, document, () => (dice.chance(0.85) ? drawDamage(dice) : drawThrowingDocument(dice)));
  };
  return lawfulDocuments(draw, () => true, options, 'invalid');
}
