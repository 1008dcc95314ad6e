import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { declaring } from '../../scripts/testing/reports.js';
import { callOf, VIAS } from '../../vectors/calls.js';
import { EDITION, VALUE_FEATURES } from '../../vectors/rules.js';
import { referenceDriver } from '../mutants/driver.js';
import { partsOf } from '../gate/results.js';
import { checkWith } from './check.js';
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

// Users' baselines know the cases by these ids. Never change a line: give a new case the next edition as its `since`.
const RELEASED = {
  1: [903, 'e45f0856fd1f'],
  2: [8137, '73ab2442bd51'],
  3: [18_992, '15ad61130ea7'],
  4: [19_602, 'ab7f33ce5218'],
};

test('no case of a released edition is added, removed or renamed', () => {
  for (const [edition, pinned] of Object.entries(RELEASED)) {
    const ids = ALL.flatMap(({ origin }) => (origin.edition <= Number(edition) ? origin.id : [])).sort();
    const digest = createHash('sha1').update(ids.join('\n')).digest('hex').slice(0, 12);
    assert.deepEqual([ids.length, digest], pinned, `edition ${edition}`);
  }
  assert.ok(EDITION - 1 in RELEASED);
});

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

test('calls and classes that came after edition 4 do not change what a seed draws', async () => {
  const { features } = await referenceDriver().start([]);
  const later = VIAS.map(callOf).flatMap(({ since, feature, entryPoint }) =>
    since > 4 ? (feature ?? entryPoint) : [],
  );
  const older = declaring(referenceDriver(), {
    features: features.filter((name) => ![...later, 'endless-hooks'].includes(name)),
  });
  const inputsOf = async (driver) =>
    (await checkWith(driver, { builtInVectors: [], thresholds: false, runs: 75 })).results.inputs;
  assert.deepEqual(await inputsOf(referenceDriver()), await inputsOf(older));
});
