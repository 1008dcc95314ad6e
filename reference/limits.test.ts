import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOWER } from '../properties/fixed-cases/stress-vectors.js';
import { fromPHP, toPHP, UTCDateTime } from './index.js';
import { MAX_DOCUMENT_BYTES, MAX_FIELDS } from './limits.js';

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

test('takes a document of 64 MiB, and refuses one past the limit', () => {
  const text = 'x'.repeat(64 * 1024 * 1024);
  assert.ok(toPHP(fromPHP({ text })).get('text') === text);
  assert.throws(() => fromPHP({ a: text, b: text }), refusal(/exceeds 134217728 bytes for field path "b"/));
  assert.throws(() => toPHP(Buffer.alloc(MAX_DOCUMENT_BYTES + 1)), refusal(/exceeds 134217728 bytes/));
});

test('refuses more fields than a Map can hold', () => {
  const bytes = Buffer.alloc(4 + 2 * (MAX_FIELDS + 1) + 1, Buffer.of(0x0a, 0));
  bytes.writeInt32LE(bytes.length);
  bytes[bytes.length - 1] = 0;
  assert.throws(() => toPHP(bytes), refusal(/More than 16777216 fields/));
});

test('a UTCDateTime holds 64 bits and no more', () => {
  assert.equal(new UTCDateTime(2n ** 63n - 1n).milliseconds, 2n ** 63n - 1n);
  for (const time of [2n ** 63n, 1.5, new Date(NaN)])
    assert.throws(() => new UTCDateTime(time), { name: 'InvalidArgumentException' });
});
