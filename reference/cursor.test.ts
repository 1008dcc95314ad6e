import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { serialize } from 'bson';
import { Cursor, PhpArray, StdClass } from './index.js';

const dump = Buffer.concat([1, 2, 3].map((n) => serialize({ n })));
const numbersIn = async (source) => (await new Cursor(source).toArray()).map((document) => document.get('n'));

test('reads a stream in chunks of any size', async () => {
  assert.deepEqual(await numbersIn(dump), [1, 2, 3]);
  assert.deepEqual(await numbersIn([]), []);
  for (let size = 1; size <= dump.length; size++) {
    const chunks = Array.from({ length: Math.ceil(dump.length / size) }, (_, index) =>
      dump.subarray(index * size, (index + 1) * size),
    );
    assert.deepEqual(await numbersIn(Readable.from(chunks)), [1, 2, 3]);
  }
});

test('setTypeMap is checked at once, and applies from the next document', async () => {
  const cursor = new Cursor(dump);
  assert.throws(() => cursor.setTypeMap({ root: 'Missing' }), { name: 'InvalidArgumentException' });
  const classes = [];
  for await (const document of cursor) {
    classes.push(document.constructor);
    cursor.setTypeMap({ root: 'array' });
  }
  assert.deepEqual(classes, [StdClass, PhpArray, PhpArray]);
});

test('refuses a stream that is cut short or lies about a length', async () => {
  await assert.rejects(numbersIn(dump.subarray(0, -1)), {
    name: 'UnexpectedValueException',
    message: /ends 11 bytes into/,
  });
  await assert.rejects(numbersIn(Buffer.from('ffffff7f00', 'hex')), {
    name: 'UnexpectedValueException',
    message: /claims 2147483647/,
  });
});
