import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { Calls } from '../answers/calls.js';
import { referenceDriver } from '../mutants/driver.js';
import { derivedCases } from './index.js';
import { builtInVectors } from './stress-vectors.js';

test('each fixed case has an id of its own, which a line of a baseline can hold', async () => {
  const calls = new Calls(await referenceDriver().start([]), BUILT_IN_CLASSES);
  const ids = [...builtInVectors(), ...derivedCases(builtInVectors(), calls.limitsOf(calls.primary), () => true)]
    .map(({ id }) => id)
    .sort();
  assert.deepEqual(
    ids.filter((id, index) => id === ids[index + 1] || / .*[,;] /.test(id)),
    [],
  );
});
