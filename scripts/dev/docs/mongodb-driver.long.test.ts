import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../../../properties/runner/check.js';
import { DRIVERS } from '../../../reference/mongodb/testing/drivers.js';
import { mongodbDriver } from './mongodb-driver.js';

for (const { major, driver } of DRIVERS) {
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
