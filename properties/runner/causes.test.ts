import assert from 'node:assert/strict';
import { test } from 'node:test';
import { quickCheck } from '../../scripts/dev/testing/reports.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { stdClass } from '../../vectors/value.js';
import { referenceDriver } from '../mutants/driver.js';
import { at, layered, onValue } from '../mutants/mutant.js';

async function problemsWith(layer, entryPoint) {
  const options = { runs: 0, strict: true, entryPoints: [entryPoint] };
  const { problems } = await quickCheck(layered(referenceDriver(), layer), options);
  return problems.map(({ rule, needs, failure }) => [rule, needs, failure.symptom]);
}

const ignoringHookOf = (isMeant) =>
  onValue((value, { path }) => path.length === 0 && !!value.data && isMeant(value) && stdClass(value.entries));

test('a call that never runs the hook of its root is one problem, whatever comes of each object', async () => {
  const layer = ignoringHookOf(() => true);
  assert.deepEqual(await problemsWith(layer, 'command'), [
    ['encode/serializable/root', ['encode/serializable/root'], 'never calls bsonSerialize()'],
  ]);
});

test('one that leaves out the hook of some objects only is explained by what those have', async () => {
  const layer = ignoringHookOf(({ caseName }) => !!caseName);
  const problems = await problemsWith(layer, 'command');
  assert.deepEqual([...new Set(problems.map(([rule]) => rule))], ['encode/enum/hook']);
});

test('an option that is never sent is one problem, with no condition', async () => {
  const absent = { kind: 'bson', bson: writeBson(stdClass([])), isAbsent: true };
  const layer = at('collation', () => Promise.resolve(absent));
  assert.deepEqual(await problemsWith(layer, 'option'), [
    ['encode/option/value', ['encode/option/value'], 'is not sent'],
  ]);
});
