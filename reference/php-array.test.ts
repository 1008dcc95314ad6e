import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PhpArray } from './php-array.js';

test('7, 7n and "7" are one key, and "07" is another', () => {
  const array = PhpArray.from([
    [7, 'a'],
    ['07', 'b'],
    ['7', 'c'],
  ]);
  assert.deepEqual(
    [...array],
    [
      ['7', 'c'],
      ['07', 'b'],
    ],
  );
  assert.deepEqual([array.get(7n), array.has(7), array.delete(7), array.has('7')], ['c', true, true, false]);
});

test('is packed when its keys are 0..n-1 in order', () => {
  const isPacked = (keys) => PhpArray.from(keys.map((key) => [key, null])).isPacked();
  assert.deepEqual([[], [0, '1'], [1, 0], [0, 2], ['00']].map(isPacked), [true, true, false, false, false]);
});

test('refuses a key that is neither a string nor an integer', () => {
  assert.throws(() => new PhpArray().set(1.5, null), /not 1\.5/);
});
