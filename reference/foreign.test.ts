import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { inspect } from 'node:util';
import { MongoClient } from 'mongodb';
import mongoose from 'mongoose';
import { startStore } from '../properties/implementations/server/testing/store.js';
import { fieldOf } from '../properties/implementations/server/wire.js';
import {
  ClassRegistry,
  Document,
  Double,
  fromPHP,
  Int64,
  PhpObject,
  StdClass,
  toPHP,
  Undefined,
  UTCDateTime,
} from './index.js';

class User {
  bsonSerialize() {
    return {};
  }

  bsonUnserialize() {}
}

class Bag extends PhpObject {
  bsonUnserialize() {}
}

class Converted extends User {
  toBSON() {
    return { mine: true };
  }
}

const classes = new ClassRegistry().register('User', User).register('Bag', Bag).register('Converted', Converted);
const BYTES = Buffer.from(
  fromPHP(
    new StdClass([
      ['b', [5000000000, new Double(1)]],
      ['0', new Date(5)],
      ['empty', {}],
      ['big', 2n ** 60n],
    ]),
  ),
);
const UNSAFE = [
  toPHP(fromPHP(new User(), { classes }), {}, { classes }),
  toPHP(fromPHP({}), { root: 'Bag' }, { classes }),
  toPHP(fromPHP({ a: new UTCDateTime(2n ** 60n) })),
  toPHP(fromPHP({ a: new Undefined() })),
  Document.fromBSON(BYTES),
];

const store = await startStore();
after(() => store.close());

test('a decoded value that is handed straight to the driver is stored rightly, or refused', async () => {
  const client = await new MongoClient(store.uri).connect();
  const things = client.db('driver').collection('things');
  const stored = () => store.collections.get('driver.things').at(-1);
  for (const typeMap of [{}, { root: 'array' }]) {
    await things.replaceOne({}, toPHP(BYTES, typeMap));
    assert.deepEqual(stored(), BYTES);
    const { insertedId } = await things.insertOne(toPHP(BYTES, typeMap));
    assert.deepEqual(toPHP(stored()).get('_id').toHexString(), insertedId.toHexString());
  }
  await things.replaceOne({}, toPHP(fromPHP({ a: { 0: 1 } }), { document: 'array' }));
  assert.deepEqual(toPHP(stored()).get('a'), [1]);
  await things.replaceOne({}, toPHP(fromPHP({}), { root: 'Converted' }, { classes }));
  assert.equal(toPHP(stored()).get('mine'), true);
  for (const value of UNSAFE) await assert.rejects(things.replaceOne({}, value), /would be stored wrongly/);
  await client.close();
});

test('and so is one that is handed to mongoose', async () => {
  const connection = await mongoose.createConnection(store.uri, { dbName: 'mongoose' }).asPromise();
  const Thing = connection.model('Thing', new mongoose.Schema({ v: Object }, { autoCreate: false }));
  await Thing.create({ v: toPHP(BYTES) });
  assert.deepEqual(fieldOf(store.collections.get('mongoose.things')[0], 'v').payload, BYTES);
  for (const value of [toPHP(BYTES), ...UNSAFE]) await assert.rejects(Thing.create(value), /would be stored wrongly/);
  for (const value of UNSAFE) await assert.rejects(Thing.create({ v: value }), /would be stored wrongly/);
  await connection.close();
});

test('JSON.stringify and console.log show the data', () => {
  const json = { b: [5000000000, 1], 0: '1970-01-01T00:00:00.005Z', empty: {}, big: '1152921504606846976' };
  for (const typeMap of [{}, { root: 'array' }])
    assert.deepEqual(JSON.parse(JSON.stringify(toPHP(BYTES, typeMap))), json);
  const raw = Document.fromPHP({ a: [new Int64(1)], at: new UTCDateTime(2n ** 60n) });
  assert.equal(JSON.stringify(raw), '{"a":["1"],"at":"1152921504606846976"}');
  assert.equal(JSON.stringify(toPHP(fromPHP([1]), { root: 'array' })), '[1]');
  assert.match(inspect(Document.fromPHP({ name: 'Ana' })), /Document.*'name' => 'Ana'/s);
});
