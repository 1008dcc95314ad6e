import assert from 'node:assert/strict';
import { test } from 'node:test';
import { InvalidArgumentException } from './exceptions.js';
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

test('get and iteration give each field, and leave documents and arrays as bytes', () => {
  const document = Document.fromPHP({ a: new Int64(1), b: { c: [true] } });
  assert.deepEqual(
    [...document],
    [
      ['a', new Int64(1)],
      ['b', Document.fromPHP({ c: [true] })],
    ],
  );
  assert.deepEqual([...document.get('b').get('c')], [['0', true]]);
  assert.equal(document.get('b').get('c').get(0), true);
  assert.throws(() => document.get('z'), { name: 'RuntimeException', message: /no key "z"/ });
  assert.throws(
    () => document.get('z'),
    (error) => !(error instanceof InvalidArgumentException),
  );
  assert.deepEqual([document.has('a'), document.has('z'), document.get('b').get('c').has(1)], [true, false, false]);
});

test('a key that is set on one is refused, at once if it is an element, which is a new object each time', () => {
  const document = Document.fromPHP({ b: { c: [true] } });
  assert.throws(() => (document.get('b').d = 1), /cannot be changed.*key "d"/);
  assert.throws(() => (document.get('b').get('c')[0] = false), /cannot be changed.*key "0"/);
  assert.throws(() => Document.fromPHP({ a: Object.assign(document, { b: 1 }) }), /cannot be changed.*key "b".*"a"/);
});
