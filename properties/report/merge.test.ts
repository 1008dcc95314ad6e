import assert from 'node:assert/strict';
import { test } from 'node:test';
import { quickCheck, withLayers } from '../../scripts/dev/testing/reports.js';
import { mergeShards } from './merge.js';

test('shards with other numbers of runs are refused, with the option that differs', async () => {
  const shard = (index, runs) => quickCheck(withLayers(), { builtInVectors: [], runs, shard: { index, count: 2 } });
  const shards = [await shard(1, 0), await shard(2, 3)];
  assert.throws(() => mergeShards(shards), /one had --runs 0, and another --runs 3/);
});
