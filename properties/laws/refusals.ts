import { thrown } from '../../vectors/exchange.js';
import { isContainer, type Value } from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { ENUM_CASES } from '../generators/internals/class-names.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import {
  drawBrokenFrame,
  drawDamage,
  drawThrowingDocument,
  drawUnencodable,
  plant,
  spoilTypeMap,
} from '../generators/internals/draw-fault.js';
import { drawScalar } from '../generators/internals/draw-scalar.js';
import { drawTypeMap } from '../generators/internals/draw-type-map.js';
import { drawValue, EVERYTHING } from '../generators/internals/draw-value.js';
import { cases, type Law, type Subject } from './law.js';

const SCALAR_KINDS: readonly Value['kind'][] = ['null', 'bool', 'int', 'float', 'string'];

/** A fault is refused with its exception, wherever it stands. Of two faults, either's will do. */
export async function expectRefusal({ testCase, marks }: MarkedCase, subject: Subject): Promise<void> {
  const [first, ...others] = [...marks.refusals.values()];
  await subject.ask(testCase);
  if (first) subject.expectLatestOutcome(thrown(first), ...[...others, ...marks.tolerated].map((name) => thrown(name)));
}

function drawUnencodableCase(dice: Dice): Case {
  if (dice.chance(0.15)) {
    const root = dice.pick<Value>([
      drawScalar(dice),
      drawScalar(dice),
      { kind: 'enum', ...dice.pick(ENUM_CASES) },
      drawUnencodable(dice, 0),
    ]);
    if (isContainer(root) || !(SCALAR_KINDS.includes(root.kind) || root.kind === 'resource')) return encoding(root);
  }
  return encoding(
    plant(dice, drawValue(dice, { shapes: EVERYTHING, maxNodes: 10 }), (objects) => drawUnencodable(dice, objects)),
  );
}

function drawInvalidTypeMapCase(dice: Dice): Case {
  const document = drawDocument(dice, { pclass: 0.2, maxNodes: 7 });
  return decoding(document, spoilTypeMap(dice, drawTypeMap(dice, document, 0.3), document));
}

function drawUndecodableCase(dice: Dice): Case {
  const document = drawDocument(dice, { pclass: 0.15, maxNodes: 7 });
  const typeMap = dice.chance(0.5) ? drawTypeMap(dice, document) : undefined;
  if (dice.chance(0.2)) return decoding(drawBrokenFrame(dice), typeMap);
  return decoding(
    plant(dice, document, () => (dice.chance(0.85) ? drawDamage(dice) : drawThrowingDocument(dice))),
    typeMap,
  );
}

export const refusals: readonly Law[] = [
  { id: 'bad-values-are-refused', inputs: cases(drawUnencodableCase), check: expectRefusal },
  { id: 'bad-type-maps-are-refused', inputs: cases(drawInvalidTypeMapCase), check: expectRefusal },
  { id: 'bad-documents-are-refused', inputs: cases(drawUndecodableCase), check: expectRefusal },
];
