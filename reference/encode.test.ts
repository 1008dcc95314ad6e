import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { deserialize, Int32, serialize } from 'bson';
import {
  Binary,
  ClassRegistry,
  Double,
  EnumCase,
  fromPHP,
  Int64,
  ObjectId,
  PackedArray,
  PhpArray,
  StdClass,
  toPHP,
  UTCDateTime,
} from './index.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const refusal = (message) => ({ name: 'UnexpectedValueException', message });

test('writes ordinary JavaScript values as the bson package does', () => {
  const value = {
    text: 'é'.repeat(40),
    n: 1,
    x: 1.5,
    list: [true, null, { a: new Date(5) }],
    id: new ObjectId('ab'.repeat(12)),
    i: new Int32(7),
  };
  assert.equal(hex(fromPHP(value)), hex(serialize(value)));
});

test('tells ints from floats, and picks the width of an int', () => {
  const typeOf = (value) => fromPHP({ a: value })[4];
  assert.deepEqual(
    [1, 1n, 2 ** 31, -(2n ** 63n), new Int64(1), new Double(1), -0, 2 ** 53].map(typeOf),
    [0x10, 0x10, 0x12, 0x12, 0x12, 1, 1, 1],
  );
});

test('a Map is a PHP array, so it can be packed', () => {
  assert.deepEqual(deserialize(fromPHP({ a: new Map([[0, 'x']]), b: new Map([[1, 'x']]) })), {
    a: ['x'],
    b: { 1: 'x' },
  });
});

test('leaves out an undefined property, and refuses an undefined element', () => {
  assert.deepEqual(deserialize(fromPHP({ a: undefined, b: 1 })), { b: 1 });
  assert.throws(() => fromPHP({ a: [undefined] }), refusal(/undefined for field path "a\.0"/));
});

test('names the field path of what it refuses', () => {
  class Marker {}
  const classes = new ClassRegistry().register('Marker', Marker, { implements: ['Type'] });
  class Wrong {
    bsonSerialize() {
      return 'text';
    }
  }
  const cycle = { list: [] };
  cycle.list.push(cycle);
  for (const [value, message] of [
    ['\ud800', /Invalid UTF-8/],
    [2n ** 63n, /64 bits/],
    [() => 1, /function/],
    [new Set(), /Set/],
    [Buffer.of(1), /Buffer/],
    [new Date(NaN), /Invalid Date/],
    [new Marker(), /Unknown BSON type Marker/],
    [new EnumCase('Unit', 'One'), /Unit is not backed/],
    [new Wrong(), /Wrong::bsonSerialize\(\) did not return an array or stdClass/],
  ]) {
    assert.throws(() => fromPHP({ before: 1, a: [value] }, { classes }), refusal(message));
    assert.throws(() => fromPHP({ before: 1, a: [value] }, { classes }), refusal(/for field path "a\.0"$/));
  }
  assert.throws(() => fromPHP(cycle), refusal(/recursion for field path "list\.0"/));
  assert.throws(() => fromPHP({ 'a\0': 1 }), refusal(/null byte/));
});

test('refuses a root that has no fields', () => {
  for (const root of [
    null,
    1,
    'a',
    new Binary(),
    new UTCDateTime(0),
    new EnumCase('Suit', 'Hearts', 'H'),
    PackedArray.fromPHP([]),
  ]) {
    assert.throws(() => fromPHP(root), refusal(/at the root/));
  }
});

test('keys that mean something to JavaScript are plain data, both ways', () => {
  const literal = JSON.parse('{"__proto__":{"x":1},"constructor":2,"_bsontype":"MinKey","toBSON":3,"bsonSerialize":4}');
  const decoded = toPHP(fromPHP({ literal })).get('literal');
  assert.deepEqual([...decoded.keys()], Object.keys(literal));
  assert.equal(decoded.get('__proto__').get('x'), 1);
  assert.equal({}.x, undefined);
  assert.equal(hex(fromPHP(decoded)), hex(fromPHP(literal)));
});

for (const name of ['bson4', 'bson5', 'bson6', 'bson']) {
  test(`writes each type of ${name} as that package does`, () => {
    const other = createRequire(import.meta.url)(name);
    const id = new other.ObjectId('ab'.repeat(12));
    const grown = new other.Binary();
    grown.put(0xff);
    const value = {
      binaries: [
        new other.Binary(Buffer.from('ff8001', 'hex')),
        new other.Binary(Buffer.of(1), 2),
        new other.UUID('3b241101-e2bb-4255-8caf-4136c566a962'),
        grown,
      ],
      numbers: [
        other.Long.fromInt(-1),
        other.Long.fromInt(1, true),
        new other.Int32(1),
        new other.Double(1),
        other.Decimal128.fromString('1.10'),
      ],
      codes: [new other.Code('f'), new other.Code('f', { a: 1 })],
      references: [new other.DBRef('c', id), new other.DBRef('c', id, 'd', { x: 1 })],
      others: [
        id,
        new other.Timestamp({ t: 1, i: 2 }),
        new other.BSONRegExp('a', 'mi'),
        new other.BSONSymbol('s'),
        new other.MinKey(),
        new other.MaxKey(),
      ],
    };
    assert.equal(hex(fromPHP(value)), hex(other.serialize(value)));
    assert.deepEqual([...toPHP(fromPHP(value.references[1])).keys()], ['$ref', '$id', '$db', 'x']);
    assert.throws(() => fromPHP({ a: other.Long.MAX_UNSIGNED_VALUE }), refusal(/does not fit in 64 bits/));
  });
}

test('refuses a BSON type that it does not know', () => {
  assert.throws(() => fromPHP({ a: Object.create({ _bsontype: 'Future' }) }), refusal(/Unknown BSON type Future/));
});

test('a hook may call the codec again, even one that fails', () => {
  class Envelope {
    bsonSerialize() {
      assert.throws(() => fromPHP({ a: Symbol() }));
      return { inner: new Binary(fromPHP({ secret: 'x'.repeat(50) })) };
    }
  }
  const { before, envelope } = deserialize(fromPHP({ before: 'kept', envelope: new Envelope() }));
  assert.equal(before, 'kept');
  assert.deepEqual(deserialize(envelope.inner.value()), { secret: 'x'.repeat(50) });
});

test('a result is not changed by the next call', () => {
  const first = fromPHP(new StdClass([['a', 1]]));
  fromPHP(PhpArray.from([['b', 2]]));
  assert.deepEqual(deserialize(first), { a: 1 });
});

test('grows its buffer under a short key or a string at any offset', () => {
  for (let length = 65_500; length < 65_540; length++) {
    const value = { pad: 'p'.repeat(length), key: 'short', wide: '日本' };
    assert.equal(Buffer.compare(fromPHP(value), serialize(value)), 0);
  }
});
