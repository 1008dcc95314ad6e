import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect, types } from 'node:util';
import fc from 'fast-check';
import _ from 'lodash';
import mongoose from 'mongoose';
import { z } from 'zod';
import { readBson } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { bool, entryAt, float, int, list, NULL, stdClass, string, withEntry, withoutKey } from '../../vectors/value.js';
import {
  Binary,
  ClassRegistry,
  Document,
  fromPHP,
  Int64,
  PhpArray,
  PhpObject,
  ObjectId,
  toPHP,
  UnexpectedValueException,
  UTCDateTime,
} from '../index.js';
import { PhpBridge } from './index.js';
import { DRIVERS, lastSent, store } from './testing/drivers.js';

const bytesOf = (value) => Buffer.from(fromPHP(value));
const ID = new ObjectId('507f1f77bcf86cd799439011');
const USER = bytesOf({ _id: ID, name: 'Ana', ms: 1700000000000, empty: {}, numbered: { 0: 'x' } });

for (const { major, BSON, php, things } of DRIVERS) {
  test(`driver ${major} sends a bridged value that was spread, extended, nested or bridged again`, async () => {
    const extended = Object.assign(php.document({ name: 'B' }), { tenant: 5000000000 });
    for (const [filter, meant] of [
      [{ ...php.document({ name: 'B' }) }, { name: 'B' }],
      [extended, { name: 'B', tenant: 5000000000 }],
      [php.document({ $and: [php.document({})] }), { $and: [{}] }],
      [php.document({ o: php.value(php.read(USER).numbered) }), { o: { 0: 'x' } }],
      [{ _id: php.read(USER)._id }, { _id: ID }],
      [php.document(php.document({ _id: null, a: { _bsontype: 'x' } })), { _id: null, a: { _bsontype: 'x' } }],
    ]) {
      await things.deleteMany(filter);
      assert.deepEqual(lastSent('q'), bytesOf(meant));
    }
    await things.bulkWrite([{ updateOne: { filter: {}, update: php.document({ $set: { a: 1 } }) } }]);
    assert.deepEqual(lastSent('u'), bytesOf({ $set: { a: 1 } }));
    await things.insertOne(php.document({ _id: null }));
    assert.deepEqual(lastSent(), bytesOf({ _id: null }));
  });

  test(`driver ${major} sizes and splits large documents, bridged or as they were read`, async () => {
    const large = bytesOf({ _id: 1, text: 'x'.repeat(2 ** 20) });
    for (const make of [() => php.document(php.read(large)), () => php.read(large)]) {
      const before = store.messages.length;
      await things.insertMany(Array.from({ length: 20 }, make));
      assert.equal(store.messages.slice(before).filter(({ verb }) => verb === 'insert').length, 2);
    }
  });

  test(`driver ${major} is never sent a value that lost a change, or undefined`, async () => {
    for (const [value, message] of [
      [{ ...toPHP(USER), b: 2 }, /Spreading a StdClass/],
      [{ ...toPHP(USER, { root: 'array' }) }, /Spreading a StdClass/],
      [Object.assign(toPHP(USER), { name: 'x' }), /use set\("name"/],
    ]) {
      assert.throws(() => php.document(value), message);
      await assert.rejects(things.replaceOne({}, value), message);
    }
    assert.throws(() => BSON.serialize(Object.assign(toPHP(USER), { name: 'x' })), /use set\("name"/);
    assert.deepEqual([...toPHP(USER).entries()], [...toPHP(USER)]);
    assert.throws(() => php.document({ a: { owner: undefined } }), /no undefined.*"a\.owner"/);
    assert.throws(() => php.value(undefined), /no undefined/);
    assert.throws(() => (php.document({}).owner = undefined), /no undefined/);
    assert.deepEqual({ ...new PhpBridge(BSON, { undefinedProperty: 'omit' }).document({ a: undefined }) }, {});
  });

  test(`with driver ${major}, a read value is a plain record with Int64s that can be added to`, () => {
    const user = php.read(USER);
    assert.deepEqual(_.omit(user, 'ms'), { _id: ID, name: 'Ana', empty: {}, numbered: { 0: 'x' } });
    assert.ok(_.isPlainObject(user));
    assert.ok(user.ms instanceof Int64);
    assert.deepEqual(
      [user.ms + 1000, php.document(user).ms + 1, `${user.ms}`],
      [1700000001000, 1700000000001, '1700000000000'],
    );
    assert.throws(() => php.read(bytesOf({ n: 2n ** 60n })).n + 1, TypeError);
    assert.throws(() => new UTCDateTime(1) + 1, /cannot be added to/);
    assert.deepEqual(
      [new UTCDateTime(3) - new UTCDateTime(1), `${new UTCDateTime(0)}`],
      [2, '1970-01-01T00:00:00.000Z'],
    );
    assert.equal(inspect(user.numbered), "{ '0': 'x' }");
    assert.equal(inspect(toPHP(USER).get('numbered')), "StdClass(1) { '0' => 'x' }");
  });

  test(`with driver ${major}, lodash, zod and JavaScript itself see each field that was read`, async () => {
    for (const typeMap of [{}, { root: 'array', document: 'array' }]) {
      const user = php.read(USER, typeMap);
      await things.deleteMany(php.document(_.pick(user, ['name', 'ms'])));
      assert.deepEqual(lastSent('q'), bytesOf({ name: 'Ana', ms: 1700000000000 }));
      assert.deepEqual([user.numbered[0], 'name' in user, 'nickname' in user], ['x', true, false]);
      assert.deepEqual(z.object({ name: z.string().optional() }).parse(user), { name: 'Ana' });
    }
    const user = php.read(USER);
    assert.deepEqual(Object.keys(user), ['_id', 'name', 'ms', 'empty', 'numbered']);
    assert.equal(JSON.stringify({ ...user }), JSON.stringify(user));
    for (const copy of [{ ...user }, _.cloneDeep(user), _.merge({}, user)]) {
      await things.replaceOne({}, php.document(copy));
      assert.deepEqual(lastSent('u'), USER);
    }
  });

  test(`with driver ${major}, what is assigned and deleted is what is saved, in a copy too`, async () => {
    const original = php.read(USER);
    const user = _.cloneDeep(original);
    user.age = 30;
    user.name = 'Eva';
    for (const key of ['ms', 'empty']) delete user[key];
    delete user.numbered[0];
    await things.replaceOne({}, php.document(user));
    assert.deepEqual(lastSent('u'), bytesOf({ _id: ID, name: 'Eva', numbered: {}, age: 30 }));
    assert.deepEqual(bytesOf(original), USER);
    const unnamed = bytesOf({ _id: null });
    assert.equal(php.read(unnamed)._id, null);
    for (const copy of [_.cloneDeep(php.read(unnamed)), _.cloneDeep(php.document({ _id: null }))]) {
      await things.insertOne(php.document(copy));
      assert.deepEqual([lastSent(), JSON.stringify(copy)], [unnamed, '{"_id":null}']);
    }
  });

  test(`with driver ${major}, a field may have any name, and one that is not stored is undefined`, async () => {
    const ofMap = ['get', 'set', 'has', 'delete', 'keys', 'values', 'entries', 'forEach', 'size', 'length'];
    const ofWriters = ['toJSON', 'toBSON', 'bsonSerialize', '_bsontype'];
    for (const name of [...ofMap, ...ofWriters]) assert.equal(php.read(USER)[name], undefined, name);
    for (const name of [...ofMap, ...ofWriters, 'constructor', 'toString', '__proto__']) {
      const bytes = bytesOf(new Map([[name, false]]));
      const read = php.read(bytes);
      assert.deepEqual([read[name], Object.keys(read)], [false, [name]]);
      for (const value of [read, { ...read }, _.cloneDeep(read)]) {
        await things.replaceOne({}, php.document(value));
        assert.deepEqual(lastSent('u'), bytes, name);
      }
      read[name] = 1;
      assert.deepEqual(bytesOf(php.document(read)), bytesOf(new Map([[name, 1]])));
    }
  });

  test(`with driver ${major}, a copied int64 is added to as a number, and its JSON is its digits`, async () => {
    const bytes = bytesOf({ cents: 5000000000 });
    for (const money of [php.read(bytes), { ...php.read(bytes) }, php.document(php.read(bytes))]) {
      const copy = _.cloneDeep(money);
      assert.equal(JSON.stringify([money.cents, copy.cents]), '["5000000000","5000000000"]');
      copy.cents += 50;
      await things.replaceOne({}, php.document(copy));
      assert.deepEqual(lastSent('u'), bytesOf({ cents: 5000000050 }));
      assert.throws(() => structuredClone(money), { name: 'DataCloneError' });
    }
    assert.throws(() => _.cloneDeep(php.read(bytesOf({ n: 2n ** 60n }))).n + 1, TypeError);
  });

  test(`driver ${major} is not sent a Persistable without its __pclass`, async () => {
    class Owner {
      name = 'Ana';
      bsonSerialize() {
        return { ...this };
      }
      bsonUnserialize(data) {
        assert.ok(data instanceof PhpArray);
        this.name = data.get('name');
        Object.freeze(this);
      }
    }
    const classes = new ClassRegistry().register('Owner', Owner);
    const bridge = new PhpBridge(BSON, { classes });
    const bytes = Buffer.from(fromPHP(new Owner(), { classes }));
    for (const owner of [new Owner(), bridge.read(bytes), _.cloneDeep(bridge.read(bytes))]) {
      await assert.rejects(things.updateOne({}, { $set: { owner } }), /class Owner would be stored wrongly/);
      await things.replaceOne({}, bridge.document(owner));
      assert.deepEqual(lastSent('u'), bytes);
    }
    const owner = bridge.read(bytes);
    for (const copy of [{ ...owner, name: 'Eva' }, Object.fromEntries(Object.entries(owner))]) {
      assert.throws(() => bridge.document({ $set: { owner: copy } }), /lost its __pclass/);
      await assert.rejects(things.replaceOne({}, copy), /lost its __pclass/);
    }
    assert.throws(() => structuredClone(owner), { name: 'DataCloneError' });
    assert.throws(() => bridge.document(new Map(Object.entries(owner))), /Unsupported type function/);
  });

  test(`with driver ${major}, a hook gets records in its PhpArray, and a class of fields stays itself`, () => {
    class Bag extends PhpObject {
      bsonUnserialize(data) {
        this.set('numbered', data.get('numbered'));
      }
    }
    const bag = new PhpBridge(BSON, { classes: new ClassRegistry().register('Bag', Bag) }).read(USER, { root: 'Bag' });
    assert.ok(bag instanceof Bag);
    assert.deepEqual(bag.get('numbered'), { 0: 'x' });
    assert.ok(php.read(USER, { document: 'bson' }).numbered instanceof Document);
  });

  test(`with driver ${major}, an option that is undefined or mistyped never lets a filter widen`, () => {
    const filterWith = (options) => () => new PhpBridge(BSON, options).document({ tenant: undefined });
    for (const undefinedProperty of [undefined, null]) assert.throws(filterWith({ undefinedProperty }), /no undefined/);
    for (const undefinedProperty of [false, 'throw'])
      assert.throws(filterWith({ undefinedProperty }), /must be 'omit' or 'refuse'/);
    assert.ok(new PhpBridge(BSON, { int64: undefined }).read(USER).ms instanceof Int64);
    assert.throws(() => toPHP(USER, {}, { int64: 'long' }), /int64 must be 'int' or 'object', not long/);
    assert.throws(() => toPHP(USER, { fieldPaths: { a: null } }, { nullFieldPath: true }), /nullFieldPath must be/);
  });

  test(`with driver ${major}, a refusal names the remedy`, () => {
    assert.throws(() => php.document({ a: /x/ }), /new Regex.*"a"/);
    assert.throws(() => php.value(Buffer.of(1)), /new Binary/);
    const sized = (bytes) => ({ a: 'x'.repeat(bytes - 13) });
    assert.equal(php.document(sized(2 ** 24)).a.length, 2 ** 24 - 13);
    assert.throws(() => php.document(sized(2 ** 24 + 1)), /size is 16777217 bytes.*16 MiB/);
  });

  test(`with driver ${major}, a UUID and a date are text as they are with the driver`, () => {
    const uuid = new BSON.UUID();
    const { id } = php.read(BSON.serialize({ id: uuid }));
    assert.deepEqual([id instanceof Binary, id.toUUID().toHexString()], [true, uuid.toHexString()]);
    assert.deepEqual([`${id}`, JSON.stringify(id)], [`${uuid}`, JSON.stringify(uuid)]);
    assert.deepEqual(BSON.serialize({ id }), BSON.serialize({ id: uuid }));
    const short = bytesOf({ id: new Binary(Buffer.of(1), Binary.SUBTYPE_UUID) });
    assert.deepEqual(bytesOf(php.read(short)), short);
    assert.equal(php.read(bytesOf({ at: new Date(0) })).at.toString(), '1970-01-01T00:00:00.000Z');
  });

  test(`driver ${major} sends what a plain model holds after any everyday operations, or refuses`, async () => {
    let sent = 0;
    await fc.assert(
      fc.asyncProperty(
        documents,
        fc.array(operations, { maxLength: 4 }),
        fc.constantFrom(...ROUTES),
        async (start, steps, route) => {
          let [live, model] = [php.read(writeBson(start)), start];
          try {
            for (const step of steps) [live, model] = step(php, live, model) ?? [live, model];
            assert.deepEqual(readBson(await route(things, live)), model);
            sent++;
          } catch (error) {
            if (!(error instanceof UnexpectedValueException)) throw error;
          }
        },
      ),
      { seed: 17, numRuns: 600 },
    );
    assert.ok(sent > 300, `only ${sent} were sent`);
  });
}

test('a mongoose document is written as the driver writes it, and a spread of one is refused', () => {
  const Thing = mongoose.model('Thing', new mongoose.Schema({ name: String, parts: [{ n: Number }] }));
  const thing = new Thing({ _id: ID, name: 'Ana', parts: [{ _id: ID, n: 1 }] });
  for (const { php } of DRIVERS) {
    for (const value of [thing, { $set: { thing } }, { parts: thing.parts }])
      assert.deepEqual(bytesOf(php.document(value)), mongoose.mongo.BSON.serialize(value));
    assert.throws(() => php.document({ ...thing }), /toObject\(\).*mongoose document/);
    assert.equal(php.document(thing.toObject()).parts[0].n, 1);
  }
});

test('mongoose stores the fields of a bridged document', async () => {
  const php = new PhpBridge(mongoose.mongo.BSON);
  const connection = await mongoose.createConnection(store.uri, { dbName: 'mongoose' }).asPromise();
  const options = { strict: false, minimize: false, versionKey: false, autoCreate: false };
  const User = connection.model('User', new mongoose.Schema({}, options));
  const sorted = (bytes) => readBson(bytes).entries.toSorted(([a], [b]) => a.localeCompare(b));
  await User.create(php.document(php.read(USER)));
  assert.deepEqual(sorted(lastSent()), sorted(USER));
  await User.replaceOne({}, php.document(php.read(USER)));
  assert.deepEqual(sorted(lastSent('u')), sorted(USER));
  await User.create({ ...php.read(USER), b: 2 });
  assert.deepEqual(sorted(lastSent()), sorted(bytesOf(toPHP(USER).set('b', 2))));
  await assert.rejects(User.create({ ...toPHP(USER), b: 2 }), /Spreading/);
  const late = { _id: ID, a: new UTCDateTime(2n ** 60n) };
  await User.create(php.document(late));
  assert.deepEqual(sorted(lastSent()), sorted(bytesOf(late)));
  await connection.close();
});

const keys = fc.constantFrom('a', 'b', 'size', '0', '7', 'toBSON', '__proto__', 'constructor');
const fieldsOf = (values) =>
  fc.uniqueArray(fc.tuple(keys, values), { selector: ([key]) => key, maxLength: 4 }).map(stdClass);
const WIDE = { kind: 'int64', value: 1700000000000n };
const leaves = fc.constantFrom(
  NULL,
  bool(true),
  int(1),
  WIDE,
  float(1),
  float(0.5),
  string('s'),
  { kind: 'date', value: 5n },
  { kind: 'objectId', hex: ID.toHexString() },
);
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof({ maxDepth: 2 }, leaves, fieldsOf(tie('tree')), fc.array(tie('tree'), { maxLength: 2 }).map(list)),
}));
const documents = fieldsOf(tree);

const readAs = (php, value) => php.read(writeBson(stdClass([['v', value]]))).v;
const put = (live, key, value) =>
  Object.defineProperty(live, key, { value, writable: true, enumerable: true, configurable: true });
/** A copy is a JavaScript object, which puts integer keys first. */
const copied = (model) => stdClass(Object.entries(Object.fromEntries(model.entries)));

/** Each gives the live value and the model after it, or nothing where it does not apply. */
const operations = fc.oneof(
  fc.constant((php, live, model) => [php.document(live), model]),
  fc.constant((php, live, model) => [php.read(bytesOf(php.document(live))), model]),
  fc.constant((php, live, model) => [{ ...live }, copied(model)]),
  fc.constant((php, live, model) => [php.document({ a: [live] }), stdClass([['a', list([model])]])]),
  fc.tuple(keys, tree, fc.boolean()).map(([key, value, isBridged]) => (php, live, model) => {
    const field = isBridged ? php.value(readAs(php, value)) : readAs(php, value);
    return [put(types.isProxy(live) ? live : php.document(live), key, field), withEntry(model, key, value)];
  }),
  fc.constant((php, live, model) => [Object.assign(live, { b: 2 }), withEntry(model, 'b', int(2))]),
  keys.map((key) => (php, live, model) => {
    delete live[key];
    return [live, withoutKey(model, key)];
  }),
  keys.map((key) => (php, live, model) => {
    const value = entryAt(model, key)?.[1];
    if (value?.kind !== 'int64') return undefined;
    return [
      php.document(put(live, key, live[key] + 1000)),
      withEntry(model, key, { ...value, value: value.value + 1000n }),
    ];
  }),
);

const withoutId = (bytes) => writeBson(withoutKey(readBson(bytes), '_id'));
const ROUTES = [
  (things, value) => things.deleteMany(value).then(() => lastSent('q')),
  (things, value) => things.replaceOne({}, value).then(() => lastSent('u')),
  (things, value) => things.updateOne({}, { $set: value }).then(() => writeBson(readBson(lastSent('u')).entries[0][1])),
  (things, value) => things.insertMany([value]).then(() => withoutId(lastSent())),
];
