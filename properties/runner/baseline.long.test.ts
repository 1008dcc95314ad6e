import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFile } from '../../scripts/testing/cli.js';
import { mutantLayer, quickCheck, RARE_MISTAKE, withLayers, withMutants } from '../../scripts/testing/reports.js';
import { EDITION } from '../../vectors/rules.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { loadBaseline, saveBaseline } from '../gate/baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';

const run = (implementation, options) => quickCheck(implementation, { strict: true, runs: 25, ...options });

test('a failure that only a law finds holds on seeds that do not find it, through a file', async () => {
  const path = tempFile('baseline.json', '');
  saveBaseline(path, updatedBaseline(await run(withMutants(RARE_MISTAKE), { runs: 200 })));
  for (const [seed, runs] of [
    [1, 0],
    [2, 200],
    [3, 200],
    [4, 200],
  ]) {
    assert.equal((await run(withMutants(RARE_MISTAKE), { baseline: loadBaseline(path), seed, runs })).verdict, 'pass');
  }
  assert.equal((await run(withLayers(), { baseline: loadBaseline(path) })).verdict, 'fail');
});

test('what only a newer edition finds is shown, and fails the run once the baseline is of that edition', async () => {
  const first = { format: 1, features: ['decode', 'encode'], failures: {} };
  const driver = (mistake) => layered(referenceDriver(), mutantLayer(mistake));
  for (const mistake of ['has a Command that ignores', 'calls jsonSerialize()']) {
    const report = await run(driver(mistake), { baseline: first });
    assert.deepEqual([report.verdict, report.problems[0].baseline.status], ['pass', 'newer'], mistake);
    assert.equal(updatedBaseline(report, first).edition, EDITION);
    assert.equal((await run(driver(mistake), { runs: 0, baseline: { ...first, edition: 2 } })).verdict, 'fail');
  }
  // The first edition had this rule as a should.
  const verdictWith = async (options) =>
    (await run(withMutants('loses __proto__'), { runs: 0, baseline: first, ...options })).verdict;
  assert.deepEqual([await verdictWith({ strict: false }), await verdictWith({})], ['pass', 'fail']);
});
