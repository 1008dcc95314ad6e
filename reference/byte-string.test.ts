import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { test } from 'node:test';
import fc from 'fast-check';
import { bytesOfString, stringFromBytes } from './byte-string.js';

test('any bytes survive as a string, which is well formed exactly when they are UTF-8', () => {
  const pieces = fc.array(
    fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.string({ unit: 'binary', maxLength: 2 }).map(Buffer.from)),
  );
  fc.assert(
    fc.property(pieces.map(Buffer.concat), (bytes) => {
      assert.deepEqual(bytesOfString(stringFromBytes(bytes)), bytes);
      assert.equal(stringFromBytes(bytes).isWellFormed(), isUtf8(bytes));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('the valid parts stay readable', () => {
  assert.equal(stringFromBytes(Buffer.from('c3a9ff61', 'hex')), 'é\udcffa');
});
