import assert from 'node:assert/strict';
import { test } from 'node:test';
import { declaring, quickCheck, ruleIn, withLayers, withMutants } from '../../scripts/dev/testing/reports.js';
import { mergeShards } from '../report/merge.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { withLawsSpeltOut } from './plan.js';

const only = ['packed-arrays'];
const sortsKeys = () => withMutants('on the sorted keys');

test('a glob stands for laws only where it matches no rule', () => {
  assert.deepEqual(withLawsSpeltOut(['packed-arrays', '*/arrays', 'encode/int', '*serializable']), [
    'law:packed-arrays',
    'law:agrees-with-reference/arrays',
    'encode/int',
    '*serializable',
  ]);
  assert.equal(withLawsSpeltOut(['agrees-with-reference']).length, 9);
  assert.deepEqual(withLawsSpeltOut(['law:serializable']), ['law:serializable']);
  assert.throws(() => withLawsSpeltOut(['packd-arrays']), /Did you mean packed-arrays\?/);
});

test("a law's id sends that law's cases and no others, and its failure fails the run under any rule", async () => {
  const { verdict, results, problems, cases } = await quickCheck(sortsKeys(), { only, runs: 100 });
  assert.deepEqual([verdict, Object.keys(results.inputs), results.right, cases], ['fail', only, {}, 100]);
  assert.deepEqual(
    problems.map(({ rule, failure }) => [rule, failure.foundBy.name]),
    [['encode/array/reordered', 'packed-arrays']],
  );
  assert.equal((await quickCheck(sortsKeys(), { only: ['lists-and-documents-stay-apart'] })).verdict, 'pass');
});

test('a law and a rule can be asked for together', async () => {
  const report = await quickCheck(sortsKeys(), { only: ['decode/int', ...only], runs: 100 });
  assert.deepEqual([report.verdict, ruleIn(report, 'decode/int/int64').vectors > 0], ['fail', true]);
});

test("one law is green on a whole run's baseline, red on a new bug, and the same in shards", async () => {
  const baseline = updatedBaseline(await quickCheck(sortsKeys(), { runs: 50 }));
  const gate = (implementation, options) => quickCheck(implementation, { only, runs: 50, baseline, ...options });
  assert.equal((await gate(sortsKeys())).verdict, 'pass');
  assert.equal((await gate(withMutants('on the sorted keys', 'leaves out null fields'))).verdict, 'fail');
  const shards = await Promise.all([1, 2].map((index) => gate(sortsKeys(), { shard: { index, count: 2 } })));
  assert.deepEqual(mergeShards(shards)[0].rules, (await gate(sortsKeys())).rules);
});

test('a law that cannot be checked is an error that says why', async () => {
  const withoutClasses = declaring(withLayers(), { features: ['encode', 'decode'] });
  await assert.rejects(quickCheck(withoutClasses, { only: ['serializable'] }), /cannot be checked: .* feature classes/);
  await assert.rejects(quickCheck(withLayers(), { only, runs: 0 }), /only generated cases/);
  await assert.rejects(quickCheck(withLayers(), { only: ['agrees-with*'], differential: false }), /with itself/);
});
