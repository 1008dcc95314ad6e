import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { hasTag, ruleById } from '../../../vectors/rules.js';
import { array, int, list, NULL } from '../../../vectors/value.js';
import { builtInVectors } from '../../fixed-cases/stress-vectors.js';
import { caseOf, encoding } from '../case.js';
import { markCase } from './mark-case.js';
import { keepWithin } from '../../generators/shrinking/keep-within.js';

const avoiding = (...avoided) => ({ classes: BUILT_IN_CLASSES, avoided: new Set(avoided) });

test('each vector is marked with the rule that it names, and as refused when it is', () => {
  const isMisread = ({ rule, request, expected }) => {
    const ofItsRule = ruleById(rule).needs.find((need) => ['cursor', 'insert', 'query'].includes(need));
    const via = request.via ?? (request.key === undefined ? (request.steps ? 'cursor' : ofItsRule) : 'get');
    const { marks } = markCase(caseOf(request), { ...avoiding(), via });
    // What one element gives, only its vector says.
    const isDecided = expected.length === 1 && request.key === undefined && !hasTag(rule, 'own-answer');
    return !marks.rules.has(rule) || (isDecided && marks.refusals.size > 0 !== (expected[0].kind === 'error'));
  };
  assert.deepEqual(
    builtInVectors()
      .filter(isMisread)
      .map(({ id }) => id),
    [],
  );
});

test('keeping within limits takes out what is to be avoided, and keeps the rest', () => {
  const gaps = array([
    ['0', int(1)],
    ['2', int(2)],
  ]);
  const value = array([
    ['a', gaps],
    ['b', { kind: 'minKey' }],
    ['c', int(3)],
  ]);
  const { testCase } = keepWithin(encoding(value), avoiding('encode/array/gaps', 'encode/type/min-max-key'));
  assert.deepEqual(
    testCase.value,
    array([
      ['a', list([int(1), int(2)])],
      ['b', NULL],
      ['c', int(3)],
    ]),
  );
  assert.equal(keepWithin(encoding(value), avoiding('encode')), undefined);
});
