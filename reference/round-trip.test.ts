import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ClassRegistry, DBPointer, Document, fromPHP, PackedArray, PhpArray, toPHP } from './index.js';

const documentOf = (elements) => {
  const bytes = Buffer.from(`00000000${elements.replaceAll(' ', '')}00`, 'hex');
  bytes.writeInt32LE(bytes.length);
  return bytes;
};

test('a DBPointer and text beyond ASCII keep their bytes', () => {
  const bytes = documentOf(`0c c3a900 03000000 c3bc00 ${'ab'.repeat(12)}`);
  const pointer = toPHP(bytes).get('é');
  assert.deepEqual([pointer instanceof DBPointer, pointer.ref, pointer.id.toHexString()], [true, 'ü', 'ab'.repeat(12)]);
  assert.deepEqual(fromPHP(toPHP(bytes)), bytes);
});

test('says how bytes are corrupt', () => {
  for (const [bytes, message] of [
    [documentOf('42 6100'), /unknown type 0x42/],
    [documentOf('02 6100 02000000 ff00'), /invalid UTF-8/],
    [documentOf('02 6100 02000000 6161'), /a string lacks its terminator/],
    [documentOf('03 6100 06000000 00'), /claims 6 bytes where 5 are left/],
    [documentOf('03 6100 05000000 01'), /a document lacks its terminator/],
    [documentOf('05 6100 05000000 02 02000000 61'), /two lengths of an old binary/],
    [documentOf('0f 6100 10000000 02000000 6600 05000000 00'), /code with scope has the wrong length/],
    [Buffer.concat([documentOf(''), Buffer.of(0)]), /1 bytes follow/],
  ]) {
    assert.throws(() => toPHP(bytes), { name: 'UnexpectedValueException', message });
  }
});

test('a Persistable that returns a Document has its __pclass replaced, and its other fields kept', () => {
  class Raw {
    bsonSerialize() {
      return Document.fromPHP({ a: [1], __pclass: 'old' });
    }

    bsonUnserialize() {}
  }
  const classes = new ClassRegistry().register('Raw', Raw);
  const stored = toPHP(fromPHP(new Raw(), { classes }));
  assert.deepEqual(
    [...stored.keys(), stored.get('__pclass').toString(), stored.get('a')],
    ['__pclass', 'a', 'Raw', [1]],
  );
});

test('of overlapping field paths the first wins, and a null one is absent or the default', () => {
  const bytes = fromPHP({ a: { b: [1], c: [2] } });
  const read = (fieldPaths, options) => toPHP(bytes, { array: 'bson', fieldPaths }, options).get('a');
  const mapped = read(new Map(Object.entries({ 'a.b': 'array', 'a.$': 'object', a: 'array' })));
  assert.deepEqual([mapped instanceof PhpArray, mapped.get('b'), mapped.get('c').get('0')], [true, [1], 2]);
  assert.ok(read({ 'a.b': null }).get('b') instanceof PackedArray);
  assert.deepEqual(read({ 'a.b': null }, { nullFieldPath: 'default' }).get('b'), [1]);
  assert.throws(() => read({ 7: 'array' }), /integer key/);
});
