import assert from 'node:assert/strict';
import { test } from 'node:test';
import { declaring } from '../../scripts/dev/testing/reports.js';
import { VALUE_FEATURES } from '../../vectors/rules.js';
import { referenceDriver } from '../mutants/driver.js';
import { partsOf } from '../gate/results.js';
import { factsOf } from './case-result.js';
import { fixedTrials } from './fixed-trials.js';
import { planOf } from './plan.js';
import { startRun } from './run.js';
import { Tally } from './tally.js';

async function trialsOf(driver, options = {}) {
  const dependent = [];
  const run = await startRun(driver, planOf(options, driver));
  return [...fixedTrials(run, new Tally(undefined), dependent), ...dependent];
}

const ALL = await trialsOf(referenceDriver());

test('each case has an id of its own, which a line of a baseline can hold', () => {
  const ids = ALL.map(({ origin }) => origin.id);
  assert.deepEqual([new Set(ids).size, ids.filter((id) => /[,;:]/.test(id))], [ids.length, []]);
});

test('a case that a feature brings names that feature, so that a baseline without it does not seem to have had the case', async () => {
  const { features } = await referenceDriver().start([]);
  for (const feature of features.filter((name) => !['function', ...VALUE_FEATURES.slice(0, 2)].includes(name))) {
    const without = declaring(referenceDriver(), { features: features.filter((name) => name !== feature) });
    const options = { thresholds: feature === 'immutable-arrays' };
    const before = new Set((await trialsOf(without, options)).map(({ origin }) => origin.id));
    const unnamed = (await trialsOf(referenceDriver(), options)).filter(
      ({ origin, input }) => !before.has(origin.id) && !partsOf(factsOf(origin, input, 'function')).includes(feature),
    );
    assert.deepEqual(
      unnamed.map(({ origin }) => origin.id),
      [],
      feature,
    );
  }
});
