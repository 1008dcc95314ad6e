import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Document, Int64, PackedArray, PhpArray } from './index.js';

test('Document gives Int64 objects unless told otherwise', () => {
  const document = Document.fromPHP({ a: new Int64(1) });
  assert.deepEqual(document.toPHP().get('a'), new Int64(1));
  assert.equal(document.toPHP({}, { int64: 'int' }).get('a'), 1);
});

test('PackedArray is made from a packed array only', () => {
  assert.deepEqual(PackedArray.fromPHP(PhpArray.from([[0, 'a']])).toPHP(), ['a']);
  for (const value of [PhpArray.from([[1, 'a']]), {}])
    assert.throws(() => PackedArray.fromPHP(value), { name: 'InvalidArgumentException' });
});

test('checks the frame at once', () => {
  assert.throws(() => Document.fromBSON(Buffer.from('050000000000', 'hex')), { name: 'UnexpectedValueException' });
});
