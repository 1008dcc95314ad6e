import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFile } from '../../scripts/testing/cli.js';
import { declaring, idsWith, quickCheck, ruleIn, withLayers, withMutants } from '../../scripts/testing/reports.js';
import { someValue } from '../../vectors/value.js';
import { referenceDriver } from '../mutants/driver.js';
import { withMutants as withStateful } from '../mutants/mutant.js';
import { STATE_MUTANTS } from '../mutants/state.js';
import { loadBaseline } from './baseline.js';
import { updatedBaseline } from './update.js';

const OLD_BUG = 'reads keys with Atoi';
const OLD_RULE = 'encode/key/numeric-string';
const run = (implementation, options) => quickCheck(implementation, { strict: true, runs: 25, ...options });
const baseline = updatedBaseline(await run(withMutants(OLD_BUG)));

test('known failures pass quietly, on any seed', async () => {
  for (const seed of [2, 3, 4]) {
    const report = await run(withMutants(OLD_BUG), { baseline, seed });
    assert.deepEqual([report.verdict, idsWith(report, 'known')], ['pass', [OLD_RULE]]);
  }
});

test('a new failure fails the run, even under a rule that is known to fail', async () => {
  assert.deepEqual(idsWith(await run(withMutants(OLD_BUG, 'writes protected properties'), { baseline }), 'fail'), [
    'encode/object/protected',
  ]);
  const report = await run(withMutants(OLD_BUG, 'through Number()'), { baseline });
  assert.equal(report.verdict, 'fail');
  assert.ok(ruleIn(report, OLD_RULE).baseline.newVectors.includes(`${OLD_RULE}/point-zero`));
});

test('a known bug of state does not hide another', async () => {
  const stateful = (...mistakes) =>
    withStateful(
      withLayers(),
      STATE_MUTANTS.filter(({ mistake }) => mistakes.some((words) => mistake.includes(words))),
    );
  const options = { runs: 5, seed: 2, baseline: updatedBaseline(await run(stateful('keeps the last'), { runs: 0 })) };
  assert.equal((await run(stateful('keeps the last'), options)).verdict, 'pass');
  assert.deepEqual(idsWith(await run(stateful('keeps the last', 'stays locked'), options), 'fail'), [
    'general/repeatable',
  ]);
});

test('a known failure that now passes fails the run', async () => {
  const report = await run(withLayers(), { baseline });
  assert.deepEqual([report.verdict, idsWith(report, 'fail')], ['fail', []]);
});

test('so does a rule that is newly skipped, by a dropped feature or by skips', async () => {
  const features = baseline.features.filter((feature) => feature !== 'resources');
  const skipsResources = (request, next) =>
    request.op === 'encode' && someValue(request.value, ({ kind }) => kind === 'resource')
      ? { kind: 'skip', reason: 'no' }
      : next(request);
  const clean = updatedBaseline(await run(withLayers()));
  for (const implementation of [declaring(withLayers(), { features }), withLayers(skipsResources)]) {
    const report = await run(implementation, { baseline: clean });
    assert.deepEqual(
      [report.verdict, report.rules.filter((rule) => rule.baseline?.newlySkipped).map(({ id }) => id)],
      ['fail', ['encode/scalar/resource']],
    );
    assert.equal((await run(implementation, { baseline: updatedBaseline(report, clean) })).verdict, 'pass');
  }
});

test('an update keeps reasons, sorts, and drops only what a whole run saw pass', async () => {
  const old = {
    format: 1,
    failures: { [OLD_RULE]: { reason: 'see the tracker' }, 'decode/type/date': { reason: 'fixed since' } },
  };
  const update = async (options) => updatedBaseline(await run(withMutants(OLD_BUG), options), old).failures;
  assert.deepEqual(
    Object.entries(await update({})).map(([id, { reason }]) => [id, reason]),
    [[OLD_RULE, 'see the tracker']],
  );
  for (const partial of [{ only: ['decode/type'] }, { shard: { index: 1, count: 2 } }]) {
    assert.deepEqual(Object.keys(await update(partial)), ['decode/type/date', OLD_RULE]);
  }
  const cutShort = { ...(await run(withLayers())), stoppedEarly: 'it broke down' };
  assert.deepEqual(updatedBaseline(cutShort, old).failures, old.failures);
});

test('a misspelt rule or a newer format is refused', () => {
  assert.throws(
    () => loadBaseline(tempFile('b.json', { format: 1, failures: { 'encode/array/gap': {} } })),
    /Did you mean encode\/array\/gaps/,
  );
  assert.throws(() => loadBaseline(tempFile('b.json', { format: 7 })), /b\.json: it has format 7/);
});

test('a known vector that fails in another way, or fails no more, shows', async () => {
  const nulls = updatedBaseline(await run(withMutants('writes a resource as null'), { runs: 0 }));
  const [[rule, entry]] = Object.entries(nulls.failures);
  const gate = (answers) =>
    run(withMutants('writes a resource as null'), {
      runs: 0,
      baseline: { ...nulls, failures: { [rule]: { ...entry, answers } } },
    });
  const [first] = Object.keys(entry.answers);
  assert.equal((await gate(entry.answers)).verdict, 'pass');
  const changed = await gate({ ...entry.answers, [first]: '00000000' });
  assert.deepEqual([changed.verdict, ruleIn(changed, rule).baseline.newVectors], ['fail', [first]]);
  const fewer = await gate({ ...entry.answers, 'encode/int/integer/zero': '00000000' });
  assert.deepEqual([fewer.verdict, ruleIn(fewer, rule).baseline.nowPassing], ['fail', ['encode/int/integer/zero']]);
});

test('an entry point that is gone fails the run, and one that is left out does not', async () => {
  const whole = updatedBaseline(await run(referenceDriver(), { runs: 0 }));
  const features = whole.features.filter((feature) => feature !== 'query');
  assert.equal((await run(declaring(referenceDriver(), { features }), { runs: 0, baseline: whole })).verdict, 'fail');
  assert.equal((await run(referenceDriver(), { runs: 0, baseline: whole, entryPoints: ['cursor'] })).verdict, 'pass');
});
