import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fuzzNotation } from '../../properties/generators/testing/fuzz-notation.js';
import { findDifference } from '../difference.js';
import { readNotation } from './read-notation.js';

const areSame = (a, b) => !findDifference(readNotation(a), readNotation(b));

test('compares values, not their spelling', () => {
  for (const [a, b] of [
    [[1], { $array: [['0', { $int: '1' }]] }],
    [{ $numberDouble: '1.0' }, { $numberDouble: '1' }],
    [{ $numberDouble: '1.0E+25' }, { $numberDouble: '1e25' }],
    [{ $numberDouble: 'NaN' }, { $numberDouble: 'NaN' }],
    ['é', { $bytes: 'C3A9' }],
    [{ $object: 'stdClass' }, { props: [], $object: '\\stdClass' }],
    [{ $numberDecimal: '1E+3' }, { $numberDecimal: '1e3' }],
    [{ $regularExpression: { pattern: 'a', options: 'mi' } }, { $regularExpression: { pattern: 'a', options: 'im' } }],
  ]) {
    assert.ok(areSame(a, b), JSON.stringify(a));
  }
});

test('order, int against float, and the sign of zero count', () => {
  for (const [a, b] of [
    [
      {
        $array: [
          ['a', 1],
          ['b', 1],
        ],
      },
      {
        $array: [
          ['b', 1],
          ['a', 1],
        ],
      },
    ],
    [1, { $numberDouble: '1' }],
    [1, { $numberLong: '1' }],
    [{ $numberDouble: '0.0' }, { $numberDouble: '-0.0' }],
    [{ $numberDecimal: '1.0' }, { $numberDecimal: '1' }],
    [[], { $object: 'stdClass' }],
    [{ $object: 'A' }, { $object: 'A', data: [] }],
    [{ $code: 'f' }, { $code: 'f', $scope: { $object: 'stdClass' } }],
  ]) {
    assert.ok(!areSame(a, b), JSON.stringify(a));
  }
});

test('refuses JSON nested past the stack', () => {
  assert.throws(() => readNotation(JSON.parse('['.repeat(1e5) + ']'.repeat(1e5))), { name: 'NotationError' });
});

test('mutated notation gives a value or a NotationError', () => {
  const { accepted, refused } = fuzzNotation(1, 10_000);
  assert.ok(accepted > 1000 && refused > 1000);
});
