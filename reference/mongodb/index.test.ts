import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { documentsOf, fieldOf } from '../../properties/implementations/server/wire.js';
import { testEachExtension } from '../../scripts/dev/testing/needs.js';
import {
  Binary,
  BSONSymbol,
  ClassRegistry,
  Decimal128,
  Document,
  Double,
  fromPHP,
  Int64,
  Javascript,
  MaxKey,
  MinKey,
  ObjectId,
  Regex,
  StdClass,
  Timestamp,
  Undefined,
  UTCDateTime,
} from '../index.js';
import { PhpBridge } from './index.js';
import { DRIVERS, store } from './testing/drivers.js';

class Address {
  bsonSerialize() {
    return { city: this.city };
  }

  bsonUnserialize(data) {
    this.city = data.get('city');
  }
}

const classes = new ClassRegistry().register('Address', Address);
const hex = (bytes) => Buffer.from(bytes).toString('hex');

const WRITE = `use MongoDB\\Driver as D; use MongoDB\\BSON as B;
  #[AllowDynamicProperties] class Address implements B\\Persistable {
    function bsonSerialize(): array { return ['city' => $this->city]; }
    function bsonUnserialize(array $data): void { $this->city = $data['city']; }
  }
  #[AllowDynamicProperties] class User implements B\\Persistable {
    function bsonSerialize(): array { return $this->data; }
    function bsonUnserialize(array $data): void { unset($data['__pclass']); $this->data = $data; }
  }
  $manager = new D\\Manager($argv[1]);
  if ($argv[3] === 'read') {
    $user = $manager->executeQuery($argv[2], new D\\Query([]))->toArray()[0];
    exit(json_encode([$user::class, $user->data['name'], $user->data['home']::class, $user->data['score']], JSON_PRESERVE_ZERO_FRACTION));
  }
  $home = new Address(); $home->city = 'Porto'; $user = new User();
  $user->data = ['name' => 'Ana', 7 => 'seven', 'big' => 5000000000, 'score' => 1.0, 'at' => new B\\UTCDateTime(5), 'home' => $home, 'none' => [], 'empty' => new stdClass()];
  $bulk = new D\\BulkWrite(); $bulk->insert($user); $manager->executeBulkWrite($argv[2], $bulk);`;

for (const { major, BSON, client } of DRIVERS) {
  const php = new PhpBridge(BSON, { classes });
  const withCollection = (name, work) => work(client.db('app').collection(name));

  testEachExtension(
    `PHP writes, driver ${major} changes one field and saves, and PHP reads its own objects`,
    async ({ binary, version }) => {
      const name = `users${major}${version[0]}`;
      const inPhp = async (mode) =>
        (await promisify(execFile)(binary, ['-r', WRITE, store.uri, `app.${name}`, mode])).stdout;
      await inPhp('write');
      const [before] = store.collections.get(`app.${name}`);
      await withCollection(name, async (users) => {
        const user = php.read(await users.findOne(php.document({ name: 'Ana' }), { raw: true }));
        assert.ok(user.home instanceof Address);
        user.name = 'Eva';
        await users.replaceOne(php.document({ _id: user._id }), php.document(user));
      });
      assert.equal(
        store.collections.get(`app.${name}`)[0].toString('latin1'),
        before.toString('latin1').replace('Ana', 'Eva'),
      );
      assert.equal(await inPhp('read'), '["User","Eva","Address",1.0]');
    },
  );

  test(`driver ${major} sends PHP's bytes in an insert, a filter and under $set`, async () => {
    const value = new StdClass(
      Object.entries({
        numbers: [
          new Int64(1),
          new Double(1),
          -0,
          1.5,
          2 ** 31,
          1e300,
          new Decimal128('1.10'),
          new Timestamp({ t: 1, i: 2 }),
        ],
        others: [
          new Binary(Buffer.of(255), 2),
          new Regex('a', 'ix'),
          new BSONSymbol('s'),
          new MinKey(),
          new MaxKey(),
          null,
        ],
        code: [new Javascript('f'), new Javascript('f', { a: new Date(1) })],
        late: new UTCDateTime(2n ** 60n),
        home: Object.assign(new Address(), { city: 'Porto' }),
      }),
    ).set('0', true);
    const bytes = hex(fromPHP(value, { classes }));
    await withCollection(`values${major}`, async (values) => {
      const { insertedId } = await values.insertOne(php.document(value));
      const withId = new StdClass([...value, ['_id', new ObjectId(insertedId.toHexString())]]);
      assert.equal(hex(store.collections.get(`app.values${major}`)[0]), hex(fromPHP(withId, { classes })));
      assert.equal((await values.insertOne(php.document({ _id: 5 }))).insertedId, 5);
      await values.updateOne(php.document(value), { $set: { v: php.value(value) } });
    });
    const [update] = documentsOf(store.messages.findLast(({ verb }) => verb === 'update').message, 'updates');
    assert.equal(hex(fieldOf(update, 'q').payload), bytes);
    assert.equal(hex(['u', '$set', 'v'].reduce((document, key) => fieldOf(document, key).payload, update)), bytes);
  });

  test(`the types of driver ${major} are written as it writes them`, () => {
    const value = {
      id: new BSON.ObjectId(),
      numbers: [new BSON.Long(-1, 2), new BSON.Int32(1), new BSON.Double(1), new BSON.Decimal128('1.10')],
      times: [new BSON.Timestamp({ t: 2 ** 32 - 1, i: 2 }), new BSON.Timestamp({ t: 1, i: 2 ** 31 })],
      binaries: [new BSON.UUID(), new BSON.Binary(Buffer.of(1), 2)],
      others: [new BSON.BSONRegExp('a', 'i'), new BSON.Code('f', { a: 1 }), new BSON.DBRef('c', new BSON.ObjectId())],
    };
    assert.equal(hex(BSON.serialize(php.document(value))), hex(BSON.serialize(value)));
  });

  test(`what driver ${major} cannot write is refused, by its path`, () => {
    assert.throws(() => php.document({ a: [new Undefined()] }), /no way to write this Undefined for field path "a\.0"/);
    assert.throws(() => php.value(new UTCDateTime(2n ** 53n + 1n)), /no way to write this UTCDateTime/);
    assert.throws(() => php.document(Document.fromBSON(Buffer.from('0b0000000a62000a620000', 'hex'))), /repeated key/);
    assert.throws(() => php.read({ a: 1 }), /raw: true/);
    assert.throws(() => new PhpBridge({ classes }), /import \{ BSON \}/);
  });
}
