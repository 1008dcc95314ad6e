import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fuzzCodec } from './testing/fuzz-codec.js';

test('mutated documents give a value or an UnexpectedValueException', () => {
  const { accepted, refused } = fuzzCodec(1, 20_000);
  assert.ok(accepted > 1000 && refused > 1000);
});
