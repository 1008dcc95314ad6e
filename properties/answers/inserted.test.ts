import assert from 'node:assert/strict';
import { phpImplementation } from '../../scripts/adapters/php.js';
import { testEachExtension } from '../../scripts/dev/testing/needs.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { array, hooked, int, list, stdClass } from '../../vectors/value.js';
import { encoding } from '../cases/case.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { Calls } from './calls.js';
import { Examiner } from './examiner.js';

const withId = (id, ...others) => array([['_id', id], ...others]);
const raw = (entries) => ({ kind: 'document', hex: writeBson(stdClass(entries)).toString('hex') });

testEachExtension('an insert is not accused of decoding the _id that it returns', async ({ binary }, context) => {
  const php = phpImplementation({ binary, timeoutMs: 60_000 });
  context.after(() => php.stop());
  const calls = new Calls(await php.start(BUILT_IN_CLASSES.declarations), BUILT_IN_CLASSES);
  const examiner = new Examiner(php, calls, BUILT_IN_CLASSES, true);
  const passed = async (value) => {
    const input = keepWithin(encoding(value), calls.limitsOf('insert'));
    const result = await examiner.tryCase(input);
    assert.equal(result.failure?.mismatch, undefined);
    assert.equal(result.passed.length, 1);
    return { isAsGiven: input.testCase.value === value, countsHooks: input.marks.has('encode/effect/once') };
  };

  const persistable = hooked('OurClass', list([]));
  for (const value of [withId(persistable), withId(list([persistable])), hooked('SuiteWriter', withId(persistable))])
    assert.deepEqual(await passed(value), { isAsGiven: true, countsHooks: false });
  for (const value of [withId(int(1), ['a', persistable]), withId(hooked('SuiteWriter', list([])))])
    assert.deepEqual(await passed(value), { isAsGiven: true, countsHooks: true });

  const throwing = [pclassEntry('SuiteThrows')];
  for (const value of [withId(array(throwing)), withId(raw([['a', stdClass(throwing)]]))])
    assert.equal((await passed(value)).isAsGiven, false);
});
