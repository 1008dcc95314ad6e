import { NO_TYPE_MAP } from '../../vectors/exchange.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { array, int, list, NULL, stdClass, string, withEntry, type ObjectValue } from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import { underOperators } from '../fixed-cases/operators.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import { drawScalar } from '../generators/internals/draw-scalar.js';
import { drawTypeMap } from '../generators/internals/draw-type-map.js';
import { drawValue, HOOKS } from '../generators/internals/draw-value.js';
import { cases, type Law } from './law.js';

/** Documents that could leave something behind in a cursor. */
const EARLIER: readonly ObjectValue[] = [
  stdClass([]),
  stdClass([
    ['a', int(1)],
    ['b', list([NULL])],
  ]),
  stdClass([pclassEntry('OurClass')]),
  stdClass([
    ['a', stdClass([pclassEntry('TheirClass')])],
    ['b', list([stdClass([pclassEntry('OurClass')])])],
  ]),
];

const FIRST_TYPE_MAPS = [
  NO_TYPE_MAP,
  array([
    ['root', string('array')],
    ['document', string('array')],
    ['array', string('object')],
  ]),
  array([
    [
      'fieldPaths',
      array([
        ['a', string('array')],
        ['b', string('object')],
      ]),
    ],
  ]),
];

const AFTER_AN_ERROR = { before: [stdClass([['b', stdClass([pclassEntry('SuiteThrows')])]])], afterError: true };

function drawCursorCase(dice: Dice): Case {
  const document = drawDocument(dice, { pclass: 0.2, maxNodes: 7 });
  const steps = {
    before: dice.times(dice.int(1, 3), () => dice.pick(EARLIER)),
    ...(dice.chance(0.3) && { batched: true }),
    ...(dice.chance(0.3) && { firstTypeMap: dice.pick(FIRST_TYPE_MAPS) }),
  };
  return { ...decoding(document, drawTypeMap(dice, document)), steps: dice.chance(0.1) ? AFTER_AN_ERROR : steps };
}

/** A cursor gives for a document what it would give for that document alone. */
export const cursorIsIndependent: Law = {
  id: 'cursor-documents-are-independent',
  vias: ['cursor', 'commandCursor'],
  inputs: cases(drawCursorCase),
  async check({ testCase }, subject) {
    if (testCase.op !== 'decode') return;
    const alone = await subject.ask({ ...testCase, steps: undefined });
    await subject.ask(testCase);
    subject.expectLatestOutcome(alone);
  },
};

/** These say only that the reference agrees, at the calls that have more to do than convert. */
export const writes: readonly Law[] = [
  {
    id: 'agrees-with-reference/operators',
    vias: ['update'] as const,
    inputs: cases((dice) => {
      const value = drawValue(dice, { shapes: HOOKS, maxNodes: 7 });
      // A replacement that only looks like operators.
      if (dice.chance(0.15)) return encoding(array([[dice.pick(['price$', 'a$set']), value]]));
      return dice.pick(underOperators(value))[1];
    }),
  },
  {
    id: 'agrees-with-reference/given-id',
    vias: ['insert'] as const,
    inputs: cases((dice) => {
      const fields = withEntry(drawValue(dice, { shapes: HOOKS, maxNodes: 5 }, 'associative'), '_id', drawScalar(dice));
      return encoding(
        dice.pick([fields, { ...stdClass([]), className: dice.pick(['OurClass', 'SuiteWriter']), data: fields }]),
      );
    }),
  },
].map((law) => ({ ...law, isDifferential: true, check: ({ testCase }, subject) => subject.ask(testCase) }));
