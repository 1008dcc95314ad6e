import { entryAt, isContainer, PCLASS, someValue, type ObjectValue } from '../../vectors/value.js';
import { treeOf } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { Dice } from './internals/dice.js';
import { drawDocument } from './internals/draw-document.js';
import { plant } from './internals/draw-fault.js';
import { drawLookAlike } from './internals/draw-look-alike.js';
import { lawfulDocuments } from './internals/lawful.js';
import type { DocumentOptions } from './options.js';
import type { PortableArbitrary } from './portable.js';

/** Valid BSON documents as trees, some with `__pclass`, repeated keys or odd array keys. `writeBson` gives the bytes. */
export function bsonDocument(options: DocumentOptions = {}): PortableArbitrary<ObjectValue> {
  const settled = { irregular: true, ...options };
  return lawfulDocuments(
    (dice) => drawDocumentFor(dice, settled),
    (marked) => isDocumentFor(marked, settled),
    settled,
  );
}

export function drawDocumentFor(dice: Dice, { pclassChance = 0.2, irregular, maxNodes }: DocumentOptions): ObjectValue {
  const document = drawDocument(dice, { pclass: pclassChance, irregular, maxNodes });
  return dice.chance(0.1) ? plant(dice, document, () => drawLookAlike(dice)) : document;
}

const IRREGULAR = ['decode/key/duplicate', 'decode/array/wire-keys', 'decode/pclass/reserved-name'];

/** Shrinking must not bring in what the options rule out. */
export function isDocumentFor({ testCase, marks }: MarkedCase, { pclassChance, irregular }: DocumentOptions): boolean {
  if (!irregular && IRREGULAR.some((rule) => marks.has(rule))) return false;
  return pclassChance !== 0 || !someValue(treeOf(testCase), (value) => isContainer(value) && !!entryAt(value, PCLASS));
}
