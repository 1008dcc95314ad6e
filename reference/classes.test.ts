import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deserialize, serialize } from 'bson';
import { Binary, ClassRegistry, fromPHP, StdClass, toPHP } from './index.js';

class User {
  constructor(name, friends = []) {
    if (name === undefined) throw new Error('The constructor ran');
    this.name = name;
    this.friends = friends;
  }
  bsonSerialize() {
    return { name: this.name, friends: this.friends };
  }
  bsonUnserialize(data) {
    this.name = data.get('name');
    this.friends = data.get('friends');
  }
}

const pclass = (name) => new Binary(Buffer.from(name), 0x80);

test('an ordinary class, registered under its PHP name, round-trips', () => {
  const classes = new ClassRegistry().register('App\\User', User);
  const user = new User('Ana', [new User('Bo')]);
  const bytes = fromPHP(user, { classes });
  assert.deepEqual(deserialize(bytes).friends[0].__pclass, pclass('App\\User'));
  assert.deepEqual(toPHP(bytes, {}, { classes }), user);
});

test('__pclass picks only a class of the registry in the call', () => {
  new ClassRegistry().register('App\\User', User);
  for (const name of ['App\\User', 'User', 'Object', 'Function', '__proto__', 'constructor']) {
    const bytes = serialize({ __pclass: pclass(name) });
    assert.ok(toPHP(bytes) instanceof StdClass);
    assert.ok(toPHP(bytes, {}, { classes: new ClassRegistry() }) instanceof StdClass);
  }
});

test('refuses a class with both hooks that has no PHP name, and does not drop its __pclass', () => {
  class Admin extends User {}
  const classes = new ClassRegistry().register('App\\User', User);
  assert.throws(() => fromPHP(new Admin('Ana'), { classes }), /Admin must be registered/);
});

test('`create` gives a class with #private fields its instance', () => {
  class Counter {
    #count = 0;
    bsonSerialize() {
      return { count: this.#count };
    }
    bsonUnserialize(data) {
      this.#count = data.get('count');
    }
  }
  const classes = new ClassRegistry().register('Counter', Counter, { create: () => new Counter() });
  assert.deepEqual(toPHP(serialize({ count: 3 }), { root: 'Counter' }, { classes }).bsonSerialize(), { count: 3 });
});

test('writes the properties of a plain class, less those that are not public', () => {
  class Account {
    id = 1;
    password = 'secret';
  }
  const classes = new ClassRegistry().register('Account', Account, { nonPublic: ['password'] });
  assert.deepEqual(deserialize(fromPHP(new Account(), { classes })), { id: 1 });
  assert.deepEqual(deserialize(fromPHP(new Account())), { id: 1, password: 'secret' });
});

test('refuses a registration that cannot work', () => {
  const classes = new ClassRegistry().register('App\\User', User);
  assert.throws(() => classes.register('\\app\\USER', class {}), /already registered, as App\\User/);
  assert.throws(() => classes.register('Other', User), /already registered/);
  for (const name of ['Serializable', 'Unserializable']) {
    assert.throws(() => classes.register('Empty', class {}, { implements: [name] }), /Empty lacks a hook/);
  }
});
