import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFile } from '../../scripts/testing/cli.js';
import {
  declaring,
  idsWith,
  mutantLayer,
  quickCheck,
  ruleIn,
  withLayers,
  withMutants,
} from '../../scripts/testing/reports.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readOutcome, readRequest, thrown } from '../../vectors/exchange.js';
import { NULL, someValue } from '../../vectors/value.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered, withMutants as withStateful } from '../mutants/mutant.js';
import { STATE_MUTANTS } from '../mutants/state.js';
import { loadBaseline } from '../report/baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';

const OLD_BUG = 'reads keys with Atoi';
const OLD_RULE = 'encode/key/numeric-string';
const run = (implementation, options) => quickCheck(implementation, { strict: true, runs: 25, ...options });
const baseline = updatedBaseline(await run(withMutants(OLD_BUG)));

const newIn = ({ problems }) => problems.filter((problem) => problem.baseline.status === 'new');

const vectorsOf = (problems) => ({
  classes: BUILT_IN_CLASSES,
  vectors: problems.map(({ failure: { request, accepted } }, index) => ({
    id: `${index}`,
    rule: 'user/vector',
    request: readRequest(request),
    expected: accepted.map((outcome) => readOutcome(outcome, request.op)),
  })),
});

test('known failures pass quietly, on any seed', async () => {
  for (const seed of [2, 3, 4]) {
    const report = await run(withMutants(OLD_BUG), { baseline, seed });
    assert.deepEqual([report.verdict, idsWith(report, 'known')], ['pass', [OLD_RULE]]);
  }
});

test('a new failure fails the run, even under a rule that is known to fail', async () => {
  const other = await run(withMutants(OLD_BUG, 'writes protected properties'), { baseline });
  assert.deepEqual(
    [other.verdict, new Set(newIn(other).map(({ rule }) => rule))],
    ['fail', new Set(['encode/object/protected'])],
  );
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
  const [rule] = Object.keys(nulls.failures);
  const gate = (outcomes) =>
    run(withMutants('writes a resource as null'), { runs: 0, baseline: { ...nulls, outcomes } });
  const [[first, line]] = Object.entries(nulls.outcomes);
  assert.equal((await gate(nulls.outcomes)).verdict, 'pass');
  const changed = await gate({ ...nulls.outcomes, [first]: line.replace(/^\w+/, '00000000') });
  assert.deepEqual([changed.verdict, ruleIn(changed, rule).baseline.newVectors], ['fail', [first]]);
  const fewer = await gate({ ...nulls.outcomes, 'encode/int/integer/zero': '00000000: plain' });
  assert.deepEqual(
    [fewer.verdict, ruleIn(fewer, 'encode/int/integer').baseline.nowPassing],
    ['fail', ['encode/int/integer/zero']],
  );
});

test('a regression leads with a case that regressed, also under a rule that is known to fail', async () => {
  const report = await run(withMutants(OLD_BUG, 'through Number()'), { baseline });
  const fresh = report.problems.filter((problem) => problem.baseline.status === 'new');
  const withTheOldBug = await run(withMutants(OLD_BUG), { runs: 0, vectors: vectorsOf(fresh) });
  assert.notDeepEqual(fresh, []);
  assert.equal(ruleIn(withTheOldBug, 'user/vector').status, 'pass');
});

test('a fix takes lines out of the baseline, and moves none', async () => {
  const both = updatedBaseline(await run(withMutants(OLD_BUG, 'writes protected properties')));
  const fixed = updatedBaseline(await run(withMutants(OLD_BUG), { baseline: both }), both);
  assert.deepEqual(fixed, baseline);
  assert.deepEqual({ ...both.outcomes, ...fixed.outcomes }, both.outcomes);
});

test('a hang and a crash of a listed case are one outcome', async () => {
  const breaksDown = (cause) =>
    withLayers((request, next) =>
      request.op === 'encode' && someValue(request.value, ({ kind }) => kind === 'timestamp')
        ? { kind: 'breakdown', cause, message: cause }
        : next(request),
    );
  const hangs = updatedBaseline(await run(breaksDown('hang'), { runs: 0 }));
  assert.equal((await run(breaksDown('crash'), { baseline: hangs })).verdict, 'pass');
});

test('a run that crashes more than its baseline knows fails, with the requests', async () => {
  const crashesEvery = (count) => {
    let answered = 0;
    const wearsOut = async (request, next) =>
      ++answered % count === 0 ? { kind: 'breakdown', cause: 'crash', message: 'exited' } : next(request);
    return { ...withLayers(wearsOut), restart: async () => void (answered = 0) };
  };
  const seldom = updatedBaseline(await run(crashesEvery(700), { runs: 0 }));
  assert.equal((await run(crashesEvery(700), { runs: 0, baseline: seldom })).verdict, 'pass');
  const often = await run(crashesEvery(20), { runs: 0, baseline: seldom });
  const fresh = often.problems.find((problem) => problem.baseline.status === 'new');
  assert.deepEqual([often.verdict, fresh.rule, fresh.failure.earlier.length > 0], ['fail', 'general/repeatable', true]);
});

test('an entry point that is gone fails the run, and one that is left out does not', async () => {
  const whole = updatedBaseline(await run(referenceDriver(), { runs: 0 }));
  const features = whole.features.filter((feature) => feature !== 'query');
  assert.equal((await run(declaring(referenceDriver(), { features }), { runs: 0, baseline: whole })).verdict, 'fail');
  assert.equal((await run(referenceDriver(), { runs: 0, baseline: whole, entryPoints: ['cursor'] })).verdict, 'pass');
});

test('an entry with only a reason covers only the cases that exercise its rule', async () => {
  const gate = (mistake, rule) =>
    run(withMutants(mistake), {
      runs: 0,
      only: ['encode/*'],
      baseline: { format: 1, failures: { [rule]: { reason: 'x' } } },
    });
  assert.equal((await gate('writes a resource as null', 'encode/scalar/resource')).verdict, 'pass');
  const report = await gate('on the sorted keys', 'encode/array/long');
  assert.deepEqual([report.verdict, ruleIn(report, 'encode/array/reordered').status], ['fail', 'fail']);
});

test('a wrong value that turns into a crash fails the gate, unless its vector says that it varies', async () => {
  const answering = (isMeant, answer) =>
    layered(referenceDriver(), async (request, next) => (isMeant(request) ? answer : next(request)));
  const [wrong, crash] = [
    { kind: 'value', value: NULL },
    { kind: 'breakdown', cause: 'crash', message: 'exited' },
  ];
  for (const [key, verdict] of [
    ['a\0b', 'fail'],
    [-1, 'pass'],
  ]) {
    const isMeant = (request) => request.key === key && request.via === 'get';
    const options = { runs: 0, only: ['decode/element/absent'] };
    const listed = updatedBaseline(await run(answering(isMeant, wrong), options));
    assert.equal((await run(answering(isMeant, crash), { ...options, baseline: listed })).verdict, verdict);
  }
});

test('a fixed case whose outcome changed fails the gate, beside a failure that could not be reproduced', async () => {
  const spoilsOnce = (...counts) => {
    let answered = 0;
    return withLayers(async (request, next) => (counts.includes(++answered) ? thrown('Error') : next(request)));
  };
  const listed = updatedBaseline(await run(spoilsOnce(100), { runs: 0 }));
  const verdictOn = async (...counts) => (await run(spoilsOnce(...counts), { runs: 0, baseline: listed })).verdict;
  assert.deepEqual([await verdictOn(100), await verdictOn(100, 200)], ['pass', 'fail']);
});

test('a green gate asks little more than a clean run, and checks the rules that its update checked', async () => {
  let requests = 0;
  const counting = (request, next) => (requests++, next(request));
  const bugs = [OLD_BUG, 'writes protected properties', 'the first element only'].map(mutantLayer);
  const update = await run(withLayers(...bugs));
  await run(withLayers(counting));
  const clean = requests;
  const gate = await run(withLayers(...bugs, counting), { baseline: updatedBaseline(update) });
  assert.deepEqual([gate.verdict, idsWith(gate, 'skip')], ['pass', idsWith(update, 'skip')]);
  assert.ok(requests - clean < 1.1 * clean, `${requests - clean} against ${clean}`);
});
