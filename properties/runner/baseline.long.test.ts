import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { quickCheck, RARE_MISTAKE, withLayers, withMutants } from '../../scripts/dev/testing/reports.js';
import { loadBaseline, saveBaseline } from '../stored/baseline-file.js';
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
