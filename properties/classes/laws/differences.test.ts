import assert from 'node:assert/strict';
import { test } from 'node:test';
import { array, int, list } from '../../../vectors/value.js';
import { differences } from './differences.js';

test('renumbering may drop an int key, but not digits that PHP keeps as a string key', () => {
  const keysThatDiffer = (key) =>
    [...differences(array([[key, int(1)]]), list([int(1)]), () => false)].map(({ steps }) => steps[0].key);

  for (const key of ['7', '9223372036854775807', '-9223372036854775808']) assert.deepEqual(keysThatDiffer(key), []);
  for (const key of ['07', '9223372036854775808', '-9223372036854775809'])
    assert.deepEqual(keysThatDiffer(key), [key, '0']);
});
