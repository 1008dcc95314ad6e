import * as mongodb7 from 'mongodb';
import * as mongodb6 from 'mongodb6';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../../properties/runner/check.js';
import { mongodbDriver } from './mongodb-driver.js';

for (const [major, driver] of Object.entries({ 6: mongodb6, 7: mongodb7 })) {
  test(`through driver ${major}, the bridge fails only by refusing what the driver cannot write`, async () => {
    const { problems } = await check(mongodbDriver(driver, major), { runs: 50 });
    assert.deepEqual([...new Set(problems.map(({ rule }) => rule))].sort(), [
      'encode/type/date',
      'encode/type/deprecated',
      'encode/type/document',
      'encode/type/packed-array',
    ]);
    for (const { failure } of problems) assert.match(failure.actual, /^throws UnexpectedValueException: The driver/);
  });
}

test('the fields that a driver adds to a command for a server API are not held against it', async () => {
  const serverApi = { version: '1', strict: true, deprecationErrors: true };
  class MongoClient extends mongodb7.MongoClient {
    constructor(uri, options) {
      super(uri, { ...options, serverApi });
    }
  }
  const options = { runs: 0, entryPoints: ['command'], only: ['encode/scalar'], strict: true };
  assert.equal((await check(mongodbDriver({ ...mongodb7, MongoClient }, '7'), options)).verdict, 'pass');
});
