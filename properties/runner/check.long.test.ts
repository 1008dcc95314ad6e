import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  mutantLayer,
  quickCheck,
  RARE_MISTAKE,
  ruleIn,
  withLayers,
  withMutants,
} from '../../scripts/dev/testing/reports.js';
import { mergeShards } from '../report/merge.js';
import { checkWith } from './check.js';

test('a seed gives the same report however the work is scheduled, and another seed does not', async () => {
  let calls = 0;
  const uneven = async (request, next) => (++calls % 997 === 0 && (await sleep(1)), next(request));
  const options = { strict: true, runs: 200, thresholds: false };
  const report = await checkWith(withMutants(RARE_MISTAKE), options);
  assert.equal(report.verdict, 'fail');
  assert.deepEqual(await checkWith(withMutants(RARE_MISTAKE), { ...options, window: 1 }), report);
  assert.deepEqual(await checkWith(withLayers(mutantLayer(RARE_MISTAKE), uneven), { ...options, window: 37 }), report);
  assert.notDeepEqual((await checkWith(withMutants(RARE_MISTAKE), { ...options, seed: 2 })).rules, report.rules);
});

test('merged shards equal the whole run, even with a bug that only laws find', async () => {
  const run = (shard) =>
    quickCheck(withMutants(RARE_MISTAKE, 'writes 1.0 as an int'), { strict: true, runs: 210, shard });
  const shards = [
    await run({ index: 3, count: 3 }),
    await run({ index: 1, count: 3 }),
    await run({ index: 2, count: 3 }),
  ];
  const whole = await run();
  assert.ok(shards.every(({ cases }) => cases < whole.cases / 2));
  // Each shard shrinks a generated case of its own, so the example of that one problem may be another.
  const withoutExample = (each) =>
    each.failure?.foundBy.kind === 'law' ? { ...each, failure: 'generated', place: 0, parts: [], stored: [] } : each;
  const comparable = (report) => ({
    ...report,
    problems: report.problems.map(withoutExample),
    rules: report.rules.map(withoutExample),
  });
  assert.equal(whole.problems.filter(({ failure }) => failure.foundBy.kind === 'law').length, 1);
  assert.deepEqual(mergeShards(shards).map(comparable), [comparable(whole)]);
  assert.deepEqual(mergeShards(shards.slice(1))[0].missingShards, [3]);
  assert.throws(() => mergeShards([shards[0], shards[0]]), /shard 3 of reference is given twice/);
});

test('a failure is tiny, and its replay settings find it again', async () => {
  const { failure } = ruleIn(
    await quickCheck(withMutants(RARE_MISTAKE), { replay: JSON.stringify }),
    'encode/persistable/nested',
  );
  assert.ok(failure.input.length < 90, failure.input);
  const { seed, runs, only } = JSON.parse(failure.replay);
  const again = await quickCheck(withMutants(RARE_MISTAKE), { seed, runs, only: only && [only] });
  assert.equal(ruleIn(again, 'encode/persistable/nested').status, 'fail');
});
