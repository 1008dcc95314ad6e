import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import fc from 'fast-check';
import mongoose from 'mongoose';
import { readBson } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { bool, entryAt, float, int, list, NULL, stdClass, string, withEntry, withoutKey } from '../../vectors/value.js';
import { fromPHP, Int64, ObjectId, StdClass, toPHP, UnexpectedValueException, UTCDateTime } from '../index.js';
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
      [php.document({ o: php.value(php.read(USER).get('numbered')) }), { o: { 0: 'x' } }],
      [{ _id: php.read(USER).get('_id') }, { _id: ID }],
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

  test(`driver ${major} is never sent what treats a read value as a plain object, or undefined`, async () => {
    const assigned = Object.assign(php.read(USER), { name: 'x' });
    for (const [value, message] of [
      [{ ...php.read(USER), b: 2 }, /Spreading a StdClass/],
      [{ ...php.read(USER, { root: 'array' }) }, /Spreading a StdClass/],
      [assigned, /use set\("name"/],
    ]) {
      assert.throws(() => php.document(value), message);
      await assert.rejects(things.replaceOne({}, value), message);
    }
    assert.throws(() => php.document({ a: { owner: undefined } }), /no undefined.*"a\.owner"/);
    assert.throws(() => php.value(undefined), /no undefined/);
    assert.throws(() => (php.document({}).owner = undefined), /no undefined/);
    assert.deepEqual({ ...new PhpBridge(BSON, { undefinedProperty: 'omit' }).document({ a: undefined }) }, {});
  });

  test(`with driver ${major}, a read value is a StdClass with Int64s that can be added to`, () => {
    const user = php.read(USER);
    assert.deepEqual(user, new StdClass(toPHP(USER, {}, { int64: 'object' })));
    assert.ok(user.get('ms') instanceof Int64);
    assert.deepEqual(
      [user.get('ms') + 1000, php.document(user).ms + 1, `${user.get('ms')}`],
      [1700000001000, 1700000000001, '1700000000000'],
    );
    assert.throws(() => php.read(bytesOf({ n: 2n ** 60n })).get('n') + 1, TypeError);
    assert.throws(() => new UTCDateTime(1) + 1, /cannot be added to/);
    assert.deepEqual(
      [new UTCDateTime(3) - new UTCDateTime(1), `${new UTCDateTime(0)}`],
      [2, '1970-01-01T00:00:00.000Z'],
    );
    assert.equal(inspect(user.get('numbered')), "StdClass(1) { '0' => 'x' }");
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

test('mongoose stores the fields of a bridged document', async () => {
  const { php } = DRIVERS[1];
  const connection = await mongoose.createConnection(store.uri, { dbName: 'mongoose' }).asPromise();
  const options = { strict: false, minimize: false, versionKey: false, autoCreate: false };
  const User = connection.model('User', new mongoose.Schema({}, options));
  const sorted = (bytes) => readBson(bytes).entries.toSorted(([a], [b]) => a.localeCompare(b));
  await User.create(php.document(php.read(USER)));
  assert.deepEqual(sorted(lastSent()), sorted(USER));
  await User.replaceOne({}, php.document(php.read(USER)));
  assert.deepEqual(sorted(lastSent('u')), sorted(USER));
  await assert.rejects(User.create({ ...php.read(USER), b: 2 }), /Spreading/);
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

const readAs = (php, value) => php.read(writeBson(stdClass([['v', value]]))).get('v');
const get = (live, key) => (live instanceof Map ? live.get(key) : live[key]);
const put = (live, key, value) =>
  live instanceof Map
    ? live.set(key, value)
    : Object.defineProperty(live, key, { value, writable: true, enumerable: true, configurable: true });
/** A copy is a JavaScript object, which puts integer keys first. */
const copied = (model) => stdClass(Object.entries(Object.fromEntries(model.entries)));
const wasSpread = (live) => !(live instanceof Map) && typeof live.toBSON === 'function';

/** Each gives the live value and the model after it, or nothing where it does not apply. */
const operations = fc.oneof(
  fc.constant((php, live, model) => [php.document(live), model]),
  fc.constant((php, live, model) => [{ ...live }, copied(model)]),
  fc.constant((php, live, model) => [php.document({ a: [live] }), stdClass([['a', list([model])]])]),
  fc.tuple(keys, tree, fc.boolean()).map(([key, value, isBridged]) => (php, live, model) => {
    if (wasSpread(live)) return undefined;
    const document = php.document(live);
    const field = isBridged ? php.value(readAs(php, value)) : readAs(php, value);
    return [put(live instanceof Map ? live : document, key, field), withEntry(model, key, value)];
  }),
  fc.constant((php, live, model) => [Object.assign(live, { b: 2 }), withEntry(model, 'b', int(2))]),
  keys.map((key) => (php, live, model) => {
    if (wasSpread(live)) return undefined;
    if (live instanceof Map) live.delete(key);
    else delete live[key];
    return [live, withoutKey(model, key)];
  }),
  keys.map((key) => (php, live, model) => {
    const value = entryAt(model, key)?.[1];
    if (value?.kind !== 'int64' || wasSpread(live)) return undefined;
    return [
      php.document(put(live, key, get(live, key) + 1000)),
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
