import assert from 'node:assert/strict';
import { test } from 'node:test';
import { declaring, quickCheck, withLayers, withMutants } from '../../scripts/dev/testing/reports.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { thrown } from '../../vectors/exchange.js';
import { int, someValue } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered, onDecoded } from '../mutants/mutant.js';
import { changeBetween } from './old-problems.js';
import { updatedBaseline } from './update-baseline.js';

const builtInVectors = goldenVectors().filter(({ rule }) =>
  /^(en|de)code\/(type\/date|key\/numeric-string)$/.test(rule),
);
const run = (implementation, options) => quickCheck(implementation, { runs: 0, builtInVectors, ...options });

const reasonsOf = ({ failures }) => Object.values(failures).map(({ reason }) => reason);
const withReasons = (baseline) => ({
  ...baseline,
  failures: Object.fromEntries(
    Object.entries(baseline.failures).map(([rule, entry]) => [rule, { ...entry, reason: 'why' }]),
  ),
});

/** How many problems the update calls fixed, and the reasons that it leaves. */
function update(report, old) {
  const baseline = updatedBaseline(report, old);
  return [changeBetween(old, baseline, report.results).fixed.length, reasonsOf(baseline), baseline];
}

const atCursor = (answer) =>
  layered(referenceDriver(), async (request, next) => {
    const given = await next(request);
    return request.via === 'cursor' && someValue(given.value, ({ kind }) => kind === 'date') ? answer : given;
  });

test('a problem is not fixed while its cases are skipped or not offered, however often the file is updated', async () => {
  const old = withReasons(updatedBaseline(await run(atCursor(thrown('Error')))));
  const features = old.features.filter((name) => name !== 'cursor');
  for (const adapter of [
    () => atCursor({ kind: 'skip', reason: 'no' }),
    () => declaring(referenceDriver(), { features }),
  ]) {
    const [fixed, reasons, once] = update(await run(adapter()), old);
    const twice = updatedBaseline(await run(adapter()), once);
    assert.deepEqual([fixed, reasons, twice], [0, ['why'], once]);
    assert.deepEqual(updatedBaseline(await run(atCursor(thrown('Error'))), twice), old);
  }
  assert.deepEqual(update(await run(referenceDriver()), old).slice(0, 2), [1, []]);
});

test('nor is it fixed if its first case is right and its others are skipped', async () => {
  const holdsDate = ({ op, value }) => op === 'encode' && someValue(value, ({ kind }) => kind === 'date');
  const adapter = (answerAt) =>
    layered(referenceDriver(), async (request, next) => (holdsDate(request) && answerAt(request.via)) || next(request));
  const old = withReasons(updatedBaseline(await run(adapter(() => thrown('Error')))));
  const report = await run(adapter((via) => via === 'insert' && { kind: 'skip', reason: 'no' }));
  assert.deepEqual(update(report, old).slice(0, 2), [0, reasonsOf(old)]);
});

test('nor is it fixed if only its first case is', async () => {
  const refusing = (isMeant) =>
    withLayers((request, next) =>
      request.op === 'encode' && someValue(request.value, (value) => value.kind === 'date' && isMeant(value.value))
        ? thrown('Error')
        : next(request),
    );
  const fresh = updatedBaseline(await run(refusing(() => true)));
  // Under another rule, so that the reason has to follow.
  const old = withReasons({ ...fresh, failures: { 'decode/type/date': fresh.failures['encode/type/date'] } });
  const [{ input }] = old.failures['decode/type/date'].problems;
  const report = await run(refusing((time) => !input.includes(`(${time})`) && time < 0n));
  const [fixed, reasons, baseline] = update(report, old);
  const [left] = Object.values(baseline.failures)[0].problems;
  assert.notDeepEqual(left.input, input);
  assert.deepEqual([fixed, reasons, Object.keys(baseline.failures)], [0, ['why'], ['encode/type/date']]);
});

test('an update with fewer runs, or without the vectors, leaves what they found', async () => {
  const rareInts = onDecoded(
    (value) => value.kind === 'int' && value.value > 1000n && value.value % 7n === 3n && int(0),
  );
  const laws = LAWS.filter(({ id }) => id.endsWith('/documents'));
  const vectors = {
    classes: BUILT_IN_CLASSES,
    vectors: [{ id: 'mine', rule: 'user/vector', request: builtInVectors[0].request, expected: [thrown('Error')] }],
  };
  for (const more of [{ runs: 100 }, { vectors }]) {
    const old = withReasons(updatedBaseline(await run(withLayers(rareInts), { laws, ...more })));
    assert.notDeepEqual(old.failures, {});
    assert.deepEqual(updatedBaseline(await run(withLayers(rareInts), { laws }), old), old);
  }
});

test('a reason follows its failures to another rule, unless they have become other failures', async () => {
  const report = await run(withMutants('reads keys with Atoi'));
  const fresh = updatedBaseline(report);
  const [[rule, { problems }]] = Object.entries(fresh.failures);
  const reasonsAfter = (problem, outcomes = fresh.outcomes) => {
    const old = { ...fresh, outcomes, failures: { 'decode/type/date': { reason: 'why', problems: [problem] } } };
    return Object.entries(updatedBaseline(report, old).failures)
      .filter(([, { reason }]) => reason)
      .map(([id]) => id);
  };
  const { input, case: first } = problems[0];
  assert.deepEqual([reasonsAfter({ case: first }), reasonsAfter({ input })], [[rule], [rule]]);
  assert.deepEqual(reasonsAfter({ case: first }, { [first]: '00000000: plain' }), ['decode/type/date']);
});

test('an update drops a number of crashes that a run wrote, and keeps one that a user did', async () => {
  const report = await run(withLayers());
  const problems = [{ input: 'x', case: 'crash:a' }];
  const old = { ...updatedBaseline(report), crashes: 8, failures: { 'general/repeatable': { reason: 'x', problems } } };
  assert.deepEqual(updatedBaseline(report, old), updatedBaseline(report));
  assert.equal(updatedBaseline(report, { ...old, keptCrashes: 5 }).keptCrashes, 5);
});
