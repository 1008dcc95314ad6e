import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromPHP, toPHP } from './index.js';
import { MAX_DOCUMENT_BYTES, MAX_FIELDS } from './limits.js';

const refusal = (message) => ({ name: 'UnexpectedValueException', message });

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
