import assert from 'node:assert/strict';
import { test } from 'node:test';
import { idsWith, RARE_MISTAKE, withLayers, withMutants } from '../../scripts/testing/reports.js';
import { check } from '../runner/check.js';
import { MUTANTS } from './index.js';

// A default run begins with the cases of a shorter one, so it catches whatever that does. `npm run strength` runs it whole.
for (const { mistake, rule, layer } of MUTANTS) {
  test(`${rule} is blamed on three seeds when an implementation ${mistake}`, async () => {
    for (const seed of [1, 2, 3]) {
      const runs = mistake.includes(RARE_MISTAKE) ? undefined : 10;
      const red = idsWith(await check(withLayers(layer), { strict: true, seed, runs }), 'fail');
      assert.ok(red.includes(rule) && red.length <= 2, `seed ${seed}: ${red.join(', ')}`);
    }
  });
}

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
    assert.ok(red.length <= 4, red.join(', '));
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
