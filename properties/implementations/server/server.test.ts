import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { MongoClient } from 'mongodb';
import { needs, testEachExtension } from '../../../scripts/dev/testing/needs.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { int, stdClass, string } from '../../../vectors/value.js';
import { startServer } from './server.js';
import { startStore } from './testing/store.js';
import { documentsOf, readMessage } from './wire.js';

const run = promisify(execFile);
const store = await startStore();
const portOf = ({ uri }) => Number(/:(\d+)\//.exec(uri)[1]);
// The server keeps no process alive, so something has to.
const alive = setInterval(() => undefined, 1000);
after(() => (store.close(), clearInterval(alive)));

const int32 = (value) => Buffer.from(Int32Array.of(value).buffer);
const message = (opCode, ...parts) =>
  Buffer.concat([int32(Buffer.concat(parts).length + 16), int32(7), int32(0), int32(opCode), ...parts]);
const PING = writeBson(
  stdClass([
    ['ping', int(1)],
    ['$db', string('a')],
  ]),
);
const ping = (flags = 0, ...rest) => message(2013, int32(flags), Buffer.of(0), PING, ...rest);

test('the mongodb driver writes to it, and reads across batches', async () => {
  const client = await new MongoClient(store.uri).connect();
  const things = client.db('node').collection('things');
  await things.insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]);
  assert.deepEqual(await things.find({}, { batchSize: 2 }).toArray(), [{ _id: 1 }, { _id: 2 }, { _id: 3 }]);
  await client.close();
  assert.ok(store.messages.some(({ verb, name }) => verb === 'getMore' && name === 'node.things'));
});

test(
  'so does PyMongo',
  needs(spawnSync('/usr/bin/python3', ['-c', 'import pymongo']).status === 0, "Debian's python3-pymongo"),
  async () => {
    const script = `import pymongo, sys
things = pymongo.MongoClient(sys.argv[1]).python.things
things.insert_many([{'_id': 1}, {'_id': 2}, {'_id': 3}])
print([thing['_id'] for thing in things.find(batch_size=2)])`;
    assert.equal((await run('/usr/bin/python3', ['-c', script, store.uri])).stdout, '[1, 2, 3]\n');
  },
);

testEachExtension('so does the extension', async ({ binary, version }) => {
  const script = `namespace MongoDB\\Driver; $manager = new Manager($argv[1]); $bulk = new BulkWrite();
    foreach ([1, 2, 3] as $id) $bulk->insert(['_id' => $id]);
    $manager->executeBulkWrite($argv[2], $bulk);
    echo json_encode(array_column($manager->executeQuery($argv[2], new Query([], ['batchSize' => 2]))->toArray(), '_id'));`;
  assert.equal((await run(binary, ['-r', script, store.uri, `php.v${version[0]}`])).stdout, '[1,2,3]');
});

test('a malformed or oversized message ends its own connection and no other', async () => {
  const bystander = connect(portOf(store), '127.0.0.1');
  for (const bytes of [
    Buffer.concat([int32(2 ** 30), Buffer.alloc(12)]),
    Buffer.concat([int32(-1), Buffer.alloc(12)]),
    message(1234, Buffer.alloc(20)),
    message(2013, int32(0)),
    message(2013, int32(0), Buffer.of(0), int32(9999), Buffer.alloc(4)),
    message(2013, int32(0), Buffer.of(7), PING),
    message(2004, Buffer.from('no terminator')),
    ping(0, Buffer.of(0), PING),
  ]) {
    const socket = connect(portOf(store), '127.0.0.1').resume();
    socket.write(bytes);
    await once(socket, 'close');
    assert.equal(socket.bytesRead, 0);
  }
  // One that wants no answer, and then one with a checksum, a byte at a time.
  for (const byte of Buffer.concat([ping(2), ping(1, int32(0))])) bystander.write(Buffer.of(byte));
  const [answer] = await once(bystander, 'data');
  assert.deepEqual([answer.readInt32LE(0), answer.readInt32LE(8)], [answer.length, 7]);
  bystander.destroy();
});

test('a document sequence may stand before the command', () => {
  const sequence = Buffer.concat([Buffer.of(1), int32(14 + PING.length), Buffer.from('documents\0'), PING]);
  assert.deepEqual(documentsOf(readMessage(message(2013, int32(0), sequence, Buffer.of(0), PING)), 'documents'), [
    PING,
  ]);
});

test('it listens on 127.0.0.1 only, and not after it is closed', async () => {
  const server = await startServer(() => undefined);
  const refusalAt = async (host) => (await once(connect(portOf(server), host), 'error'))[0].code;
  assert.equal(await refusalAt('127.0.0.2'), 'ECONNREFUSED');
  server.close();
  assert.equal(await refusalAt('127.0.0.1'), 'ECONNREFUSED');
});
