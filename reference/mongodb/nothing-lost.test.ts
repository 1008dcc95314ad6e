import * as fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bsonDocument } from '../../properties/generators/index.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { array, int, NULL, stdClass } from '../../vectors/value.js';
import { Document, fromPHP, PhpArray, StdClass, toPHP, UnexpectedValueException } from '../index.js';
import { DRIVERS, lastSent } from './testing/drivers.js';

const bytesOf = (value) => Buffer.from(fromPHP(value));
const USER = bytesOf({ name: 'Ana', prefs: [], rows: [[1]] });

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
        (user) => user.rows[0],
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
      // A PackedArray makes a new object of an element each time, as in PHP.
      fc.pre(listOf(user) === listOf(user));
      listOf(user)[key] = 'dark';
      await assert.rejects(async () => route(user), UnexpectedValueException);
    });
    await fc.assert(isRefused, { seed: 1, numRuns: 150 });
  });

  test(`with driver ${major}, that refusal names the key, its place and the remedy, which works`, async () => {
    const user = php.read(USER);
    user.get('prefs').theme = 'dark';
    assert.throws(() => php.document(user), /put a PhpArray .* key "theme" on a list for field path "prefs"/);
    await things.replaceOne({}, php.document(user.set('prefs', new PhpArray().set('theme', 'dark'))));
    assert.deepEqual(lastSent('u'), bytesOf({ name: 'Ana', prefs: { theme: 'dark' }, rows: [[1]] }));
    assert.deepEqual(structuredClone(user.get('rows')), [[1]]);
  });

  test(`with driver ${major}, a number works as a key`, async () => {
    for (const typeMap of [{}, { root: 'array' }]) {
      const seats = php.read(
        bytesOf(
          PhpArray.from(Object.entries({ a: 'a' }))
            .set(30, 'c')
            .set(10, 'b'),
        ),
        typeMap,
      );
      assert.deepEqual([seats.get(30), seats.has(30n), seats.delete(10), seats.has('10')], ['c', true, true, false]);
      await things.replaceOne({}, php.document(seats.set(30, 'x').set(2, 'y')));
      assert.deepEqual([...toPHP(lastSent('u'))].join(' '), 'a,a 30,x 2,y');
      assert.throws(() => seats.set(1.5, 'z'), /string or an integer, not 1\.5/);
      const sku = php.read(bytesOf({ sku: 4006381333931 })).get('sku');
      assert.deepEqual([seats.set(sku, 5).get('4006381333931'), seats.get(sku), seats.delete(sku)], [5, 5, true]);
      assert.throws(() => seats.get(new BSON.ObjectId()), /not an object/);
      assert.deepEqual([seats.get(undefined), seats.has(null)], [undefined, false]);
    }
  });

  test(`with driver ${major}, the fields of a frozen document can be set and deleted`, async () => {
    const user = Object.freeze(php.read(USER)).set('name', 'Eva').set('age', 30);
    assert.deepEqual([user.delete('rows'), user.name, user.get('age')], [true, 'Eva', 30]);
    assert.throws(() => (user.name = 'Ida'), /frozen document/);
    await things.replaceOne({}, php.document(user));
    assert.deepEqual(lastSent('u'), bytesOf({ name: 'Eva', prefs: [], age: 30 }));
  });

  test(`with driver ${major}, a property of one's own stays out of JSON, and a hidden one out of the database`, () => {
    assert.equal(JSON.stringify(Object.assign(php.read(USER), { seen: 1 })), JSON.stringify(php.read(USER)));
    const user = Object.defineProperty(php.read(USER), 'age', { value: 'mine' }).set('age', 30);
    assert.deepEqual([user.age, php.document(user).age], ['mine', 30]);
    delete user.name;
    user.name = 'Eva';
    assert.throws(() => php.document(user), /use delete\("name"\)/);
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

test('the result of match() is a list', () => {
  assert.deepEqual(bytesOf({ a: 'ab'.match(/(b)/d) }), bytesOf({ a: ['b', 'b'] }));
  assert.deepEqual(bytesOf({ a: 'ab'.match(/(?<x>b)/) }), bytesOf({ a: ['b', 'b'] }));
  assert.throws(() => fromPHP({ a: Object.assign([], { index: 1, input: 'pen', groups: ['a'] }) }), /key "index"/);
});
