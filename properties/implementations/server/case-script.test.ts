import { MongoClient } from 'mongodb';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { array, bool } from '../../../vectors/value.js';
import { failureText } from '../../answers/failure-text.js';
import { findMismatch } from '../../answers/mismatch.js';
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

test('an option that the driver leaves out is shown as not sent', async () => {
  const script = new CaseScript();
  const server = await startServer(script.answer);
  const client = await new MongoClient(server.uri).connect();
  const request = { op: 'encode', via: 'collation', value: array([['a', bool(true)]]) };
  const database = script.open(request);
  await client.db(database).collection('cases').find().toArray();
  await client.close();
  server.close();
  const [answer, expected] = [
    script.close(database),
    [{ kind: 'bson', bson: Buffer.from('090000000861000100', 'hex') }],
  ];
  const { actual, symptom } = failureText({
    request,
    answer,
    expected,
    mismatch: findMismatch(expected, answer, new Set()),
  });
  assert.deepEqual([actual, symptom], ['not sent', 'is not sent']);
});
