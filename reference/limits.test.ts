import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOWER } from '../properties/fixed-cases/stress-vectors.js';
import { fromPHP, toPHP, UTCDateTime } from './index.js';

const nested = (levels) => Array.from({ length: levels }).reduce((inner) => ({ a: inner }), {});
const refusal = (message) => ({ name: 'UnexpectedValueException', message });

test('nests 100 levels on encode and 500 on decode', () => {
  const bytesOf = (levels) => fromPHP(nested(levels), { maxDepth: 600 });
  assert.deepEqual(fromPHP(nested(100)), bytesOf(100));
  assert.throws(() => fromPHP(nested(101)), refusal(/Nesting exceeds 100 levels/));
  assert.equal(toPHP(bytesOf(500)).size, 1);
  assert.throws(() => toPHP(bytesOf(501)), refusal(/Nesting exceeds 500 levels/));
});

test('past the call stack, nesting is refused whatever the limit', () => {
  const options = { maxDepth: Infinity };
  assert.throws(() => fromPHP(nested(50_000), options), refusal(/call stack/));
  assert.throws(() => toPHP(TOWER.bson, {}, options), refusal(/call stack/));
  for (const maxDepth of [-1, NaN])
    assert.throws(() => fromPHP({}, { maxDepth }), { name: 'InvalidArgumentException' });
});

test('a UTCDateTime holds 64 bits and no more', () => {
  assert.equal(new UTCDateTime(2n ** 63n - 1n).milliseconds, 2n ** 63n - 1n);
  for (const time of [2n ** 63n, 1.5, new Date(NaN)])
    assert.throws(() => new UTCDateTime(time), { name: 'InvalidArgumentException' });
});
