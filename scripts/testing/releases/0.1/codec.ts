import assert from 'node:assert/strict';
import { ClassRegistry, Cursor, fromPHP, toPHP, type Persistable, type PhpArray } from 'php-bson-conformance';

class User implements Persistable {
  constructor(public name: string) {}

  bsonSerialize() {
    return { name: this.name };
  }

  bsonUnserialize(data: PhpArray) {
    this.name = data.get('name') as string;
  }
}

const classes = new ClassRegistry().register('App\\User', User);

const bytes = fromPHP({ owner: new User('Ana') }, { classes }); // the owner gains a __pclass
const document = toPHP(bytes, { root: 'array' }, { classes }) as PhpArray;
assert.deepEqual(document.get('owner'), new User('Ana'));

const cursor = new Cursor([bytes, bytes], { classes }); // or a stream, such as a mongodump file
cursor.setTypeMap({ root: 'array', fieldPaths: { owner: 'array' } });
assert.equal((await cursor.toArray()).length, 2);
