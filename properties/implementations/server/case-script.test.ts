import { MongoClient } from 'mongodb';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { array, bool } from '../../../vectors/value.js';
import { CaseScript } from './case-script.js';
import { startServer } from './server.js';

test('the fields that a driver adds to a command for a server API are not held against it', async () => {
  const script = new CaseScript();
  const server = await startServer(script.answer);
  const serverApi = { version: '1', strict: true, deprecationErrors: true };
  const client = await new MongoClient(server.uri, { serverApi }).connect();
  const database = script.open({ op: 'encode', via: 'command', value: array([['a', bool(true)]]) });
  await client.db(database).command({ a: true });
  await client.close();
  server.close();
  assert.equal(script.close(database).bson.toString('hex'), '090000000861000100');
});
