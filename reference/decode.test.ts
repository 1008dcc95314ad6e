import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serialize } from 'bson';
import {
  Binary,
  ClassRegistry,
  Decimal128,
  Document,
  Double,
  fromPHP,
  Int64,
  ObjectId,
  PhpArray,
  StdClass,
  toPHP,
  UTCDateTime,
} from './index.js';

test('gives a StdClass for a document and an array for a list', () => {
  assert.deepEqual(
    toPHP(serialize({ a: [1], b: { 0: 1 } })),
    new StdClass([
      ['a', [1]],
      ['b', new StdClass([['0', 1]])],
    ]),
  );
});

test('gives numbers where they are exact, and keeps what would be lost', () => {
  const decoded = toPHP(serialize({ a: [1.5, new Double(1), 5n, 2n ** 53n, new Date(7)] })).get('a');
  assert.deepEqual(decoded, [1.5, new Double(1), 5, 2n ** 53n, new UTCDateTime(7)]);
  assert.deepEqual(decoded[4].toDate(), new Date(7));
  assert.deepEqual(toPHP(serialize({ a: 5n }), {}, { int64: 'object' }).get('a'), new Int64(5));
});

test('takes a type map as an object literal', () => {
  const decoded = toPHP(serialize({ a: { b: {} } }), {
    root: 'array',
    document: undefined,
    fieldPaths: { 'a.b': 'array' },
  });
  assert.deepEqual(decoded, PhpArray.from([['a', new StdClass([['b', new PhpArray()]])]]));
});

test('says what is wrong with a type map', () => {
  for (const [typeMap, message] of [
    [null, /A type map must be an array/],
    [{ root: 'Missing' }, /Missing does not exist/],
    [{ root: 1 }, /must be a string/],
    [{ fieldPaths: 'a' }, /fieldPaths must be an array/],
    [{ fieldPaths: { 'a..b': 'array' } }, /"a\.\.b" has an empty segment/],
    [{ fieldPaths: { 0: 'array' } }, /integer key/],
  ]) {
    assert.throws(() => toPHP(serialize({}), typeMap), { name: 'InvalidArgumentException', message });
  }
  assert.throws(() => toPHP('0500000000'), { name: 'InvalidArgumentException', message: /Uint8Array/ });
});

test('names the field path of corrupt bytes', () => {
  const bytes = Buffer.from(serialize({ before: 1, a: [{ b: true }] }));
  bytes[bytes.length - 4] = 2;
  assert.throws(() => toPHP(bytes), {
    name: 'UnexpectedValueException',
    message: /2 is not a boolean for field path "a\.0\.b"/,
  });
});

test('decoded values keep nothing of the buffer', () => {
  const value = {
    b: new Binary(Buffer.of(1, 2)),
    id: new ObjectId(),
    d: Decimal128.fromString('1.5'),
    s: 'x'.repeat(99),
    raw: { a: 1 },
  };
  const bytes = Buffer.from(serialize(value));
  const decoded = toPHP(bytes, { document: 'bson' });
  const document = Document.fromBSON(bytes);
  bytes.fill(0xee);
  assert.deepEqual(Buffer.from(fromPHP(decoded)), Buffer.from(serialize(value)));
  assert.deepEqual(Buffer.from(document.bytes), Buffer.from(serialize(value)));
});

test('a hook may call the codec again', () => {
  class Envelope {
    bsonUnserialize(data) {
      this.inner = toPHP(data.get('bytes').value()).get('secret');
    }
  }
  const classes = new ClassRegistry().register('Envelope', Envelope);
  const decoded = toPHP(
    serialize({ a: { bytes: new Binary(serialize({ secret: 1 })) }, after: 2 }),
    { document: 'Envelope' },
    { classes },
  );
  assert.deepEqual([decoded.get('a').inner, decoded.get('after')], [1, 2]);
});
