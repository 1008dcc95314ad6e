import { array as arrayOf, constant, constantFrom, oneof, record, tuple } from 'fast-check';
import { NO_TYPE_MAP } from '../../../vectors/exchange.js';
import { pclassEntry } from '../../../vectors/pclass.js';
import { REPEATABLE_RULE } from '../../../vectors/rules.js';
import { array, int, list, NULL, stdClass, string, type ObjectValue } from '../../../vectors/value.js';
import { decoding } from '../../cases/case.js';
import { documentWithTypeMap } from '../../generators/document-with-type-map.js';
import { phpValue } from '../../generators/php-value.js';
import { decodingOf, decodings, encodings, type LawDefinition } from '../law.js';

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

const someSteps = record(
  {
    before: arrayOf(constantFrom(...EARLIER), { minLength: 1, maxLength: 3 }),
    batched: constant(true),
    firstTypeMap: constantFrom(...FIRST_TYPE_MAPS),
  },
  { requiredKeys: ['before'] },
);
const cursorSteps = oneof({ arbitrary: someSteps, weight: 9 }, constant(AFTER_AN_ERROR));

export const INDEPENDENCE_LAWS: readonly LawDefinition[] = [
  {
    id: 'same-input-same-result',
    statement: 'The same input gives the same result each time.',
    needs: [],
    rule: REPEATABLE_RULE,
    cases: oneof(encodings(phpValue()), decodings(documentWithTypeMap())),
    async check({ testCase }, subject) {
      const first = await subject.outcomeOf(testCase);
      await subject.outcomeOf(testCase);
      subject.expectOutcome(first);
    },
  },
  {
    id: 'cursor-documents-are-independent',
    statement: 'A document is decoded as it would be alone, whatever was read before it, in a cursor or one by one.',
    needs: ['decode'],
    vias: ['cursor', 'commandCursor'],
    cases: tuple(documentWithTypeMap({ maxNodes: 7 }), cursorSteps).map(([input, steps]) => ({
      ...decodingOf(input),
      steps,
    })),
    async check({ testCase }, subject) {
      if (testCase.op !== 'decode') return;
      const alone = await subject.outcomeOf({ ...testCase, steps: undefined });
      // Without a cursor, the case has lost its steps.
      if (!testCase.steps) await subject.outcomeOf(decoding(stdClass([['a', list([])]]), FIRST_TYPE_MAPS[1]));
      await subject.outcomeOf(testCase);
      subject.expectOutcome(alone);
    },
  },
];
