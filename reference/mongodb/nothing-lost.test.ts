import * as fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bsonDocument } from '../../properties/generators/index.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { array, int, NULL, stdClass } from '../../vectors/value.js';
import {
  BSONSymbol,
  Document,
  Double,
  fromPHP,
  PhpArray,
  Regex,
  StdClass,
  toPHP,
  Undefined,
  UnexpectedValueException,
} from '../index.js';
import { DRIVERS, lastSent } from './testing/drivers.js';

const bytesOf = (value) => Buffer.from(fromPHP(value));
const USER = bytesOf({ name: 'Ana', prefs: [], rows: [[1]] });
const SEATS = bytesOf(new PhpArray().set('a', 'a').set(30, 'c').set(10, 'b'));

for (const { major, BSON, php, things } of DRIVERS) {
  test(`driver ${major} is never sent a list without a key that was set on it`, async () => {
    const routes = [
      (user) => things.replaceOne({}, php.document(user)),
      (user) => things.replaceOne({}, user),
      (user) => things.replaceOne({}, { ...user }),
      (user) => things.updateOne({}, { $set: { prefs: user.prefs, rows: php.value(user.rows) } }),
      (user) => things.updateOne({}, { $set: { prefs: user.prefs, rows: user.rows } }),
    ];
    const cases = fc.record({
      key: fc.constantFrom('theme', '-1', '1.5', '01', '', 'index', '4294967295'),
      listOf: fc.constantFrom(
        (user) => user.prefs,
        (user) => user.rows[0] ?? user.rows.get(0),
      ),
      load: fc.constantFrom(
        () => php.read(USER),
        () => php.read(USER, { root: 'array' }),
        () => php.read(USER, { array: 'bson' }),
        () => php.document(php.read(USER)),
      ),
      route: fc.constantFrom(...routes),
    });
    const isRefused = fc.asyncProperty(cases, async ({ key, listOf, load, route }) => {
      const user = load();
      await assert.rejects(async () => {
        listOf(user)[key] = 'dark';
        await route(user);
      }, UnexpectedValueException);
    });
    await fc.assert(isRefused, { seed: 1, numRuns: 150 });
  });

  test(`with driver ${major}, that refusal names the key, its place and the remedy, which works`, async () => {
    const user = php.read(USER);
    user.prefs.theme = 'dark';
    assert.throws(() => php.document(user), /put an object .* key "theme" on a list for field path "prefs"/);
    user.prefs = { theme: 'dark' };
    await things.replaceOne({}, php.document(user));
    assert.deepEqual(lastSent('u'), bytesOf({ name: 'Ana', prefs: { theme: 'dark' }, rows: [[1]] }));
    assert.deepEqual(structuredClone(user.rows), [[1]]);
  });

  test(`with driver ${major}, a record keeps the order of its keys, and a number works as one`, async () => {
    for (const typeMap of [{}, { root: 'array' }]) {
      const seats = php.read(SEATS, typeMap);
      assert.deepEqual([seats[30], Object.keys(seats)], ['c', ['a', '30', '10']]);
      delete seats[10];
      const { sku } = php.read(bytesOf({ sku: 4006381333931 }));
      seats[sku] = 5;
      await things.replaceOne({}, php.document(Object.assign(seats, { 30: 'x', 2: 'y' })));
      assert.deepEqual([...toPHP(lastSent('u'))].join(' '), 'a,a 30,x 4006381333931,5 2,y');
    }
  });

  test(`with driver ${major}, an object that only stands in front of a record is not taken for it`, () => {
    const heir = Object.assign(Object.create(php.read(USER)), { age: 30 });
    const masked = new Proxy(php.read(USER), { ownKeys: () => ['name'] });
    assert.deepEqual([php.document(heir), php.document(masked)], [{ age: 30 }, { name: 'Ana' }]);
  });

  test(`with driver ${major}, what is read always goes back as the codec would write it, or is refused`, () => {
    let written = 0;
    const isExact = fc.property(bsonDocument(), (tree) => {
      const bytes = writeBson(tree);
      let fields;
      try {
        fields = php.document(php.read(bytes));
      } catch (error) {
        return error instanceof UnexpectedValueException || BSON.BSONError.isBSONError(error);
      }
      written++;
      return bytesOf(toPHP(bytes, {}, { int64: 'object' })).equals(BSON.serialize({ '': fields }).subarray(6, -1));
    });
    fc.assert(isExact, { seed: 1, numRuns: 500 });
    assert.ok(written > 300, `only ${written} were written`);
  });

  test(`with driver ${major}, structuredClone throws where it would spoil what the driver's values survive`, () => {
    const leaves = [new Double(2), new Date(5), new Regex('a'), new BSONSymbol('s'), new Undefined(), 2 ** 40];
    for (const leaf of leaves) {
      const record = php.read(bytesOf({ list: [leaf] }));
      for (const value of [record, { ...record }, record.list])
        assert.throws(() => structuredClone(value), { name: 'DataCloneError' });
    }
  });

  test(`with driver ${major}, an object with toBSON() is written as the driver writes it`, async () => {
    class Money {
      #cents = 250;
      toBSON() {
        return { cents: this.#cents };
      }
    }
    const giving = (result) => ({ toBSON: () => result });
    const itself = Object.assign(
      Object.create({
        toBSON() {
          return this;
        },
      }),
      { a: 1 },
    );
    for (const value of [
      new Money(),
      { price: new Money(), list: [new Money()], code: new BSON.Code('f', new Money()) },
      { a: giving(null), b: giving('text'), c: giving(new BSON.Decimal128('2.50')), d: giving([new Money()]) },
      { a: giving(new Money()), itself },
      { set: Object.assign(new Set(), giving([1])), date: Object.assign(new Date(), giving(1)) },
    ]) {
      await things.deleteMany(php.document(value));
      assert.deepEqual(lastSent('q'), BSON.serialize(value));
      assert.deepEqual(bytesOf(value), lastSent('q'));
    }
    assert.deepEqual(bytesOf(php.document({ a: giving(2 ** 40) })), bytesOf({ a: 2 ** 40 }));
    assert.throws(() => php.document({ a: giving(undefined) }), /no undefined.*"a"/);
    for (const result of [null, 1, new Date()]) assert.throws(() => php.document(giving(result)), /Only an array or/);
    class Price extends Money {
      bsonSerialize() {
        return { euros: 2.5 };
      }
    }
    assert.deepEqual(php.document(new Price()), { euros: 2.5 });
  });

  test(`with driver ${major}, a name that PHP would hide is refused, as the driver refuses it`, () => {
    assert.throws(() => BSON.serialize({ '\0owner': 1 }), /null bytes/);
    assert.throws(() => php.document({ a: { '\0owner': 1 } }), /null byte.*"a\.\\u0000owner"/);
  });

  test(`driver ${major} writes what document() gives as the very bytes that it was given, or document() throws`, () => {
    let written = 0;
    const isExact = fc.property(bsonDocument(), (tree) => {
      const bytes = writeBson(tree);
      let fields;
      try {
        fields = php.document(Document.fromBSON(bytes));
      } catch (error) {
        return error instanceof UnexpectedValueException || BSON.BSONError.isBSONError(error);
      }
      written++;
      return bytes.equals(BSON.serialize({ '': fields }).subarray(6, -1));
    });
    fc.assert(isExact, { seed: 1, numRuns: 2000 });
    assert.ok(written > 1200, `only ${written} were written`);
  });

  test(`what driver ${major} would write in another way is refused`, () => {
    const raw = (value) => Document.fromBSON(writeBson(stdClass([['a', value]])));
    const mistaken = stdClass([['_bsontype', int(1)]]);
    let deep = NULL;
    for (let level = 0; level < 501; level++) deep = stdClass([['a', deep]]);
    for (const [value, message] of [
      [array([['1', NULL]]), /cannot write/],
      [{ kind: 'regex', pattern: '', flags: 'xi' }, /cannot write/],
      [{ kind: 'code', code: '', scope: mistaken }, /cannot write|bson/i],
      [stdClass([...mistaken.entries, ['toBSON', NULL]]), /bson/i],
      [{ kind: 'binary', subtype: 9, hex: '270000' }, /vector/i],
      [deep, /Nesting exceeds 500/],
    ])
      assert.throws(() => php.document(raw(value)), message);
  });

  test(`driver ${major} sends keys in the order in which they were set on a bridged document`, async () => {
    const document = Object.assign(php.document({ b: 1, gone: 1 }), { 7: 2 });
    delete document.gone;
    await things.replaceOne({}, Object.assign(document, { 3: 3 }, { gone: 4, b: 5 }));
    assert.deepEqual([...toPHP(lastSent('u'))].join(' '), 'b,5 7,2 3,3 gone,4');
  });
}

test('the codec alone refuses a key on a list too, and takes a number as the name of a property', () => {
  const user = toPHP(USER);
  user.get('prefs').theme = 'dark';
  assert.throws(() => fromPHP(user), /key "theme" on a list/);
  assert.throws(() => user.toBSON(), /key "theme" on a list/);
  assert.throws(() => fromPHP({ a: Object.assign(new Array(1), { b: 1 }) }), /key "b" on a list/);
  assert.throws(() => fromPHP(Object.assign(new Map(), { name: 'x' })), /use set\("name"/);
  assert.throws(() => PhpArray.from(['en', 'de']), /not an entry/);
  assert.deepEqual(bytesOf(new StdClass([[30, 'x']])), bytesOf({ 30: 'x' }));
});

test('a number or an Int64 works as a key of what toPHP() gives', () => {
  for (const typeMap of [{}, { root: 'array' }]) {
    const seats = toPHP(SEATS, typeMap);
    assert.deepEqual([seats.get(30), seats.has(30n), seats.delete(10), seats.has('10')], ['c', true, true, false]);
    assert.deepEqual([...toPHP(bytesOf(seats.set(30, 'x').set(2, 'y')))].join(' '), 'a,a 30,x 2,y');
    assert.throws(() => seats.set(1.5, 'z'), /string or an integer, not 1\.5/);
    const sku = Document.fromPHP({ sku: 4006381333931 }).get('sku');
    assert.deepEqual([seats.set(sku, 5).get('4006381333931'), seats.get(sku), seats.delete(sku)], [5, 5, true]);
    assert.throws(() => seats.get({}), /not an object/);
    assert.deepEqual([seats.get(undefined), seats.has(null)], [undefined, false]);
  }
});

test('the result of match() is a list', () => {
  assert.deepEqual(bytesOf({ a: 'ab'.match(/(b)/d) }), bytesOf({ a: ['b', 'b'] }));
  assert.deepEqual(bytesOf({ a: 'ab'.match(/(?<x>b)/) }), bytesOf({ a: ['b', 'b'] }));
  assert.throws(() => fromPHP({ a: Object.assign([], { index: 1, input: 'pen', groups: ['a'] }) }), /key "index"/);
});
