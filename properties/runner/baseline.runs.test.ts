import assert from 'node:assert/strict';
import { test } from 'node:test';
import { verdictOf } from '../../scripts/cli/formats/summary.js';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { misbehaving } from '../../scripts/dev/testing/misbehaving.js';
import {
  declaring,
  idsWith,
  mutantLayer,
  quickCheck,
  ruleIn,
  withLayers,
  withMutants,
} from '../../scripts/dev/testing/reports.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readOutcome, readRequest, thrown } from '../../vectors/exchange.js';
import { array, int, NULL, someValue } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered, onDecoded, onFieldPaths, onValue, withMutants as withStateful } from '../mutants/mutant.js';
import { STATE_MUTANTS } from '../mutants/state.js';
import { loadBaseline } from '../stored/baseline-file.js';
import { mergeShards } from '../report/merge.js';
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

test('a green search says that it took failures for known, and an exact gate does not', async () => {
  const options = { builtInVectors: [], laws: LAWS.filter(({ id }) => id.endsWith('/values')) };
  const adapter = () => withMutants('leaves out null fields');
  const listed = updatedBaseline(await run(adapter(), options));
  const lastLine = async (seed) => verdictOf(await run(adapter(), { ...options, baseline: listed, seed }));
  assert.match(await lastLine(2), /^PASS: .* This was a search/);
  assert.doesNotMatch(await lastLine(1), /search/);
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

test('a baseline with only reasons accepts nothing, and an update gives them to its problems', async () => {
  const failures = { [OLD_RULE]: { reason: 'see the tracker' }, 'decode/type/date': { reason: 'of no problem' } };
  const byHand = { format: 5, failures };
  const report = await run(withMutants(OLD_BUG), { baseline: byHand, strict: false });
  assert.deepEqual([report.verdict, report.suiteOfBaseline, newIn(report).length > 0], ['fail', null, true]);
  assert.deepEqual(updatedBaseline(report, byHand).failures, {
    'decode/type/date': failures['decode/type/date'],
    [OLD_RULE]: { ...baseline.failures[OLD_RULE], reason: 'see the tracker' },
  });
});

test('against a baseline a warning fails too, on its seed and in a search', async () => {
  const asInt = onValue((value) => value.kind === 'float' && value.value === 1 && int(1));
  const options = { strict: false, only: ['encode/float'] };
  assert.equal((await run(withLayers(asInt), options)).verdict, 'pass');
  for (const only of [options.only, ['encode/int']]) {
    const clean = updatedBaseline(await run(withLayers(), { only }));
    const { verdict, problems } = await run(withLayers(asInt), { ...options, baseline: clean });
    assert.deepEqual([verdict, problems[0].level, problems[0].failsRun], ['fail', 'should', true]);
  }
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

/** Reads wrongly only ints that no fixed case holds. */
const rareInts = onDecoded(
  (value) =>
    value.kind === 'int' && value.value > 1000n && value.value % 7n === 3n && value.value % 10n === 4n && int(0),
);

test('a bug that only generated cases show fails the gate beside known bugs, on its seed and on another', async () => {
  const sticky = STATE_MUTANTS.filter(({ mistake }) => mistake.includes('keeps the last'));
  const ordinary = [mutantLayer('lets the last path win')];
  for (const known of [
    (...more) => withStateful(withLayers(...more), sticky),
    (...more) => withLayers(...ordinary, ...more),
  ]) {
    const laws = LAWS.filter(({ id }) => id.endsWith('/documents'));
    const options = { laws, runs: 300, baseline: updatedBaseline(await run(known(), { laws, runs: 300 })) };
    assert.equal((await run(known(rareInts), { ...options, runs: 0 })).verdict, 'pass');
    for (const seed of [1, 2]) assert.equal((await run(known(rareInts), { ...options, seed })).verdict, 'fail');
  }
});

test('an adapter that now skips a call, or now has it in one direction only, fails the gate', async () => {
  const options = { runs: 0, baseline: updatedBaseline(await run(referenceDriver(), { runs: 0 })) };
  const skipping = layered(referenceDriver(), async (request, next) =>
    request.via === 'cursor' ? { kind: 'skip', reason: 'no' } : next(request),
  );
  const skipped = await run(skipping, options);
  assert.deepEqual(
    [skipped.verdict, skipped.changes.nowSkipped.every((id) => id.endsWith(' via cursor'))],
    ['fail', true],
  );
  const oneWay = await run(declaring(referenceDriver(), { onlyAt: { document: 'encode' } }), options);
  assert.deepEqual([oneWay.verdict, oneWay.changes.lost], ['fail', ['decode at document']]);
});

test('a known bug is still known in the cases of a new feature', async () => {
  const driver = () => layered(referenceDriver(), mutantLayer('leaves out null fields'));
  const features = (await driver().start([])).features.filter((name) => !['immutable-arrays', 'insert'].includes(name));
  const options = { runs: 0, thresholds: true, only: ['encode/scalar/null'] };
  const before = updatedBaseline(await run(declaring(driver(), { features }), options));
  const report = await run(driver(), { ...options, baseline: before });
  assert.deepEqual(
    [report.verdict, report.results.entries.some(({ id }) => id.endsWith('as literal'))],
    ['pass', true],
  );
});

test('other inputs from the same seed are no search, since the user asked for none', async () => {
  const [law] = LAWS.filter(({ id }) => id.endsWith('/values'));
  const before = updatedBaseline(await run(withMutants('leaves out null fields'), { laws: [law], runs: 50 }));
  const laws = [{ ...law, cases: law.cases.filter(({ value }) => value.kind === 'array') }];
  const report = await run(withMutants('leaves out null fields'), { laws, runs: 50, baseline: before });
  assert.deepEqual([report.verdict, report.changes.nowWrong.length > 0, newIn(report)], ['fail', true, []]);
});

test('a narrowed update changes only the lines of its cases, and keeps the features', async () => {
  const both = updatedBaseline(await run(withMutants(OLD_BUG, 'writes protected properties')));
  const features = both.features.filter((feature) => feature !== 'resources');
  const narrowed = { only: ['encode/object/protected'] };
  const withLess = updatedBaseline(await run(declaring(withMutants(OLD_BUG), { features }), narrowed), both);
  assert.deepEqual(withLess.features, both.features);
  const updated = updatedBaseline(await run(withMutants(OLD_BUG), narrowed), both);
  assert.deepEqual({ ...updated, outcomes: undefined }, { ...both, outcomes: undefined });
  assert.deepEqual({ ...updated.outcomes, ...baseline.outcomes }, updated.outcomes);
  assert.equal((await run(withMutants(OLD_BUG), { ...narrowed, baseline: both })).verdict, 'fail');
  assert.equal((await run(withMutants(OLD_BUG), { ...narrowed, baseline: updated })).verdict, 'pass');
});

test('an answer that differs each time is stored as one that varies, and so stays one that a user marked', async () => {
  let count = 0;
  const counting = onValue((value) => value.kind === 'timestamp' && int(++count));
  const options = { runs: 0, only: ['encode/type/timestamp'] };
  const listed = updatedBaseline(await run(withLayers(counting), options));
  const report = await run(withLayers(counting), { ...options, baseline: listed });
  assert.deepEqual([report.verdict, updatedBaseline(report, listed)], ['pass', listed]);
});

test('a long search stops recording what looks known, and still finds what is new', async () => {
  const laws = LAWS.filter(({ id }) => /\/(values|documents)$/.test(id));
  const known = 'leaves out null fields';
  const options = { laws, runs: 300, manyEntries: 10, builtInVectors: [] };
  const whole = await run(withMutants(known), { ...options, manyEntries: undefined });
  const gate = (...more) =>
    run(withLayers(mutantLayer(known), ...more), { ...options, baseline: updatedBaseline(whole) });
  const { verdict, results } = await gate();
  assert.deepEqual(
    [verdict, results.runs < 300, results.entries.length < whole.results.entries.length],
    ['pass', true, true],
  );
  assert.equal((await gate(rareInts)).verdict, 'fail');
});

test('a seed draws the same cases where a rule rests on one that fails, and those with that rule are not sent', async () => {
  const foundation = onFieldPaths((paths) =>
    paths.map(([path, mapping], index) => [path, mapping.kind === 'null' && index > 0 ? paths[index - 1][1] : mapping]),
  );
  const [sound, whole] = [await run(withLayers()), await run(withLayers(foundation))];
  assert.deepEqual(whole.results.inputs, sound.results.inputs);
  assert.ok(whole.results.entries.some(({ id, outcome }) => id.startsWith('law:') && outcome === 'not-sent'));
  const narrowed = await run(withLayers(foundation), { only: ['decode/int'], baseline: updatedBaseline(whole) });
  assert.equal(narrowed.verdict, 'pass');
});

test('a baseline from shards is green on a whole run, though answers depend on earlier requests', async () => {
  const adapter = () => misbehaving([{ does: 'refuse', when: { by: 'count', every: 30 } }]);
  const options = { builtInVectors: goldenVectors().slice(0, 40), laws: LAWS.slice(0, 2), runs: 50 };
  const shards = [];
  for (const index of [1, 2]) shards.push(await run(adapter(), { ...options, shard: { index, count: 2 } }));
  assert.equal(
    (await run(adapter(), { ...options, baseline: updatedBaseline(mergeShards(shards)[0]) })).verdict,
    'pass',
  );
});

test("a user's vectors have lines of their own, whatever their ids, so the gate tells when one is fixed", async () => {
  const request = { op: 'encode', value: array([['rare', NULL]]) };
  const expected = [await withLayers().answer(request)];
  const ids = ['a', 'a plain', 'a b, c; 100%2C\nd', 'a '];
  const vectors = {
    classes: BUILT_IN_CLASSES,
    vectors: ids.map((id) => ({ id, rule: 'user/vector', request, expected })),
  };
  const refusing = (isMeant) =>
    withLayers(async (each, next) => (each.op === 'encode' && isMeant(each.value) ? thrown('Error') : next(each)));
  const withBug = () => refusing((value) => value.entries?.[0]?.[0] === 'rare');
  const options = { runs: 0, vectors, only: ['user/vector'] };
  const listed = updatedBaseline(await run(withBug(), options));
  assert.equal((await run(withBug(), { ...options, baseline: listed })).verdict, 'pass');
  const { changes } = await run(withLayers(), { ...options, baseline: listed });
  assert.deepEqual(changes.nowRight.toSorted(), ids.map((id) => `user:${id}`).sort());
});

test('a stored problem that needs nothing covers no other failure of a search', async () => {
  const problems = [
    { input: "fromPHP(['rare' => null])", answer: '00000000', case: 'law:a#1', op: 'encode', needs: [] },
  ];
  const clean = updatedBaseline(await run(withLayers(), { runs: 0, builtInVectors: [] }));
  const listed = { ...clean, failures: { 'encode/root/document': { problems } } };
  assert.equal(
    (await run(withMutants('leaves out null fields'), { runs: 5, builtInVectors: [], baseline: listed })).verdict,
    'fail',
  );
});
