import assert from 'node:assert/strict';
import { test } from 'node:test';
import { idsWith, quickCheck, RARE_MISTAKE, withLayers, withMutants } from '../../scripts/dev/testing/reports.js';
import { callOf, VIAS } from '../../vectors/calls.js';
import { isFailing } from '../gate/outcomes.js';
import { check } from '../runner/check.js';
import { CALL_MUTANTS, listsAsDocumentsAt } from './calls.js';
import { referenceDriver } from './driver.js';
import { FORM_MUTANTS } from './forms.js';
import { MUTANTS } from './index.js';
import { MULTIPLIED_MUTANTS } from './multiplied.js';
import { layered } from './mutant.js';
import { PHP_STATE_MUTANTS } from './php-state.js';
import { THRESHOLD_MUTANTS } from './thresholds.js';

// A default run begins with the cases of a shorter one, so it catches whatever that does.
for (const mutant of MUTANTS) {
  const { mistake, rule, needsDriver } = mutant;
  const isMultiplied = [...MULTIPLIED_MUTANTS, ...PHP_STATE_MUTANTS, ...CALL_MUTANTS, ...FORM_MUTANTS].some(
    (each) => each.mistake === mistake,
  );
  test(`${rule} fails on any seed when an implementation ${mistake}`, async () => {
    for (const seed of [1, 2, 3]) {
      const implementation = layered(needsDriver ? referenceDriver() : withLayers(), mutant.layer);
      const runs = mistake.includes(RARE_MISTAKE) ? undefined : isMultiplied ? 0 : 10;
      const { problems, rules } = await quickCheck(implementation, {
        strict: true,
        seed,
        runs,
        thresholds: isMultiplied || THRESHOLD_MUTANTS.includes(mutant),
      });
      assert.equal(
        rules.find(({ id }) => id === rule).status,
        'fail',
        `seed ${seed}: ${problems.map((problem) => problem.rule)}`,
      );
      // The seed plays no part in what the fixed cases find.
      if (problems.every(({ place }) => place === undefined)) break;
    }
  });
}

test('a mistake in one call alone is found there, for each call that takes each rule once', async () => {
  const vias = VIAS.filter((via) => callOf(via).cases === 'each rule');
  const { results } = await check(layered(referenceDriver(), ...vias.map(listsAsDocumentsAt)), {
    strict: true,
    runs: 0,
  });
  const failing = new Set(results.entries.filter(({ outcome }) => isFailing(outcome)).map(({ via }) => via));
  assert.deepEqual([...failing].sort(), vias.sort());
});

test('one bug does not hide another', async () => {
  for (const pair of [
    ['writes every int as an int64', 'on the sorted keys'],
    ['leaves out null fields', 'writes protected properties'],
    ['writes every nested array as a document', 'leaves out the namespace'],
    ['ignores "root"', 'the first element only'],
    ['runs the constructor', 'strips a byte-order mark'],
    ['lets a RangeError out', 'stops quietly'],
    ['writes 1.0 as an int', RARE_MISTAKE],
  ]) {
    const red = idsWith(
      await check(withMutants(...pair), { strict: true, runs: pair.includes(RARE_MISTAKE) ? undefined : 25 }),
      'fail',
    );
    for (const words of pair)
      assert.ok(
        red.includes(MUTANTS.find(({ mistake }) => mistake.includes(words)).rule),
        `${words}: ${red.join(', ')}`,
      );
  }
});

test('a mistake at the level should fails only a strict run', async () => {
  for (const mistake of [
    'writes every int as an int64',
    'runs the constructor',
    'lets the last path win',
    'lets a RangeError out',
  ]) {
    const report = await check(withMutants(mistake), { runs: 50 });
    assert.deepEqual([report.verdict, idsWith(report, 'fail').length > 0], ['pass', true], mistake);
  }
});
