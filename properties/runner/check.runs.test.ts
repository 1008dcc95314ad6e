import assert from 'node:assert/strict';
import { test } from 'node:test';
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
import { thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { schemaViolation } from '../../vectors/files/schema.js';
import { RULES } from '../../vectors/rules.js';
import { array, hooked, int, list, someValue } from '../../vectors/value.js';
import { ReferenceEntryPoints } from '../implementations/reference-entry-points.js';
import { referenceImplementation } from '../implementations/reference.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { check, checkWith } from './check.js';

test('the reference passes with every rule covered, each must rule by vectors and by generated cases', async () => {
  const report = await check(referenceDriver(), { strict: true, runs: 300 });
  const OF_A_PROCESS = ['general/memory', 'general/clean-exit'];
  assert.deepEqual(
    idsWith(report, 'pass'),
    RULES.map(({ id }) => id).filter((id) => !OF_A_PROCESS.includes(id)),
  );
  assert.deepEqual(
    report.rules.filter(({ vectors }) => vectors === 0).map(({ id }) => id),
    ['general/repeatable', ...OF_A_PROCESS],
  );
  assert.deepEqual(
    report.rules
      .filter(({ level, generated }) => level === 'must' && generated === 0)
      .map(({ id }) => id)
      .sort(),
    [
      // Either of two results is right for these, and only a vector lists both.
      'encode/key/invalid-utf8',
      'encode/string/overlong-null',
      'encode/type/corrupt-document',
      'encode/nesting/limit',
      'decode/string/overlong-null',
      'decode/nesting/limit',
      // Stray memory comes and goes, so only its vectors are held to it.
      'decode/corrupt/message',
      // Their forms take no argument.
      'encode/form/fresh',
      'encode/form/scope',
      // A class loads only once.
      'decode/hook/autoload',
      // These are about a call, and the generators make only values.
      'encode/effect/when',
      'encode/option/reference',
      'encode/resave/same-bytes',
      'decode/reply/default',
      'decode/element/present',
      'decode/element/absent',
      'decode/cursor/empty-batch',
      'decode/element/read-only',
      'decode/cursor/no-half',
      'decode/cursor/keys',
      // The request, and not the value, says how an array came about.
      'encode/array/history',
      'encode/array/immutable',
    ].sort(),
  );
  assert.equal(schemaViolation('report', report), undefined);
});

for (const [name, form] of Object.entries({
  'the functions': () => referenceImplementation(),
  'Document and PackedArray': () =>
    referenceImplementation({ int64: 'object', nullFieldPath: 'default', maxDepth: 100 }),
  'each of its entry points': () => new ReferenceEntryPoints(),
})) {
  test(`the reference passes through ${name}`, async () => {
    assert.equal((await quickCheck(form(), { strict: true, runs: 50, seed: 2 })).verdict, 'pass');
  });
}

test('the differential law counts for any implementation but the in-process reference', async () => {
  const [own, other] = [
    await quickCheck(referenceImplementation(), { runs: 25 }),
    await quickCheck(withLayers(), { runs: 25 }),
  ];
  assert.ok(other.cases > own.cases);
});

test('a rule that no case exercised is not checked, and never passed', async () => {
  const report = await checkWith(referenceImplementation(), { builtInVectors: [], runs: 1 });
  assert.ok(idsWith(report, 'skip').length > 20);
  for (const { status, cases } of report.rules) assert.equal(status, cases === 0 ? 'skip' : 'pass');
});

test('only narrows the report and the cases', async () => {
  const report = await quickCheck(withMutants('writes protected properties'), {
    only: ['encode/array', '*wildcard'],
    runs: 25,
  });
  assert.equal(report.verdict, 'pass');
  assert.deepEqual(
    report.rules.map(({ id }) => id),
    RULES.map(({ id }) => id).filter((id) => /^encode\/array\/|wildcard$/.test(id)),
  );
});

test('a duration gives each law some cases however short it is, and runs still ends it', async () => {
  assert.equal((await quickCheck(referenceImplementation(), { durationMs: 600_000, runs: 30 })).runs, 30);
  assert.equal((await quickCheck(referenceImplementation(), { durationMs: 1 })).runs, 25);
});

test('flat memory is no pass while every case is skipped', async () => {
  const skipping = declaring(
    withLayers(() => ({ kind: 'skip', reason: 'no' })),
    { features: ['encode', 'decode', 'memory'] },
  );
  const report = await quickCheck({ ...skipping, repeat: async () => ({ kind: 'memory', heap: 1 }) }, { runs: 0 });
  assert.deepEqual([ruleIn(report, 'general/memory').status, report.verdict], ['pass', 'inconclusive']);
});

test('an implementation that skips, refuses or echoes everything never passes', async () => {
  const verdictOn = async (answer) =>
    (
      await quickCheck(
        withLayers(async (request) => answer(request)),
        { runs: 5 },
      )
    ).verdict;
  assert.equal(await verdictOn(() => ({ kind: 'skip', reason: 'no' })), 'inconclusive');
  assert.equal(await verdictOn(() => thrown(UNEXPECTED_VALUE)), 'fail');
  assert.equal(
    await verdictOn(({ value, bson }) => (bson ? { kind: 'bson', bson } : { kind: 'value', value })),
    'fail',
  );
});

test('a result that depends on earlier calls is blamed on that, and on nothing else', async () => {
  let calls = 0;
  const flaky = (request, next) => (++calls % 500 === 0 ? Promise.resolve(thrown('Error')) : next(request));
  assert.deepEqual(idsWith(await quickCheck(withLayers(flaky), { runs: 50 }), 'fail'), ['general/repeatable']);
});

test('an adapter that breaks down on one kind of case is sent no more of them', async () => {
  let hangs = 0;
  const hang = { kind: 'breakdown', cause: 'hang', message: 'gave no answer' };
  const hangsOnDates = async (request, next) =>
    request.op === 'encode' && someValue(request.value, ({ kind, value }) => kind === 'date' && value < 0n)
      ? (hangs++, hang)
      : next(request);
  const report = await quickCheck(withLayers(hangsOnDates), { runs: 100 });
  assert.deepEqual(idsWith(report, 'fail'), ['encode/type/date']);
  assert.equal(ruleIn(report, 'encode/type/date').failure.input, "fromPHP(['a' => new UTCDateTime(-1)])");
  assert.ok(hangs < 10, `${hangs} timeouts`);
});

test('an adapter that breaks down at random fails the run, under no rule but that', async () => {
  let calls = 0;
  const crash = { kind: 'breakdown', cause: 'crash', message: 'exited' };
  const flaky = async (request, next) => (++calls % 900 === 0 ? crash : next(request));
  const report = await quickCheck(withLayers(flaky), { runs: 25 });
  assert.deepEqual([report.verdict, idsWith(report, 'fail')], ['fail', ['general/repeatable']]);
});

test('an adapter that dies after so many requests, whatever they are, ends the run early, and gets no other rule blamed', async () => {
  let answered = 0;
  const crash = { kind: 'breakdown', cause: 'crash', message: 'exited' };
  const wearsOut = async (request, next) => (++answered % 10 === 0 ? crash : next(request));
  const report = await quickCheck({ ...withLayers(wearsOut), restart: async () => void (answered = 0) });
  assert.deepEqual(idsWith(report, 'fail'), ['general/repeatable']);
  assert.match(report.stoppedEarly, /broke down 400 times/);
});

test('refuses options that make no sense', async () => {
  for (const options of [
    { runs: -1 },
    { seed: 0.5 },
    { durationMs: NaN },
    { shard: { index: 3, count: 2 } },
    { only: ['nothing'] },
  ]) {
    await assert.rejects(check(referenceImplementation(), options), { name: 'InputError' });
  }
});

test('a bug at one entry point names it, and shows the call that was made', async () => {
  const run = (mistake, options) =>
    quickCheck(layered(referenceDriver(), mutantLayer(mistake)), { runs: 0, ...options });
  const own = ruleIn(await run('has a Command that ignores'), 'encode/serializable/root');
  assert.deepEqual(
    [own.status, own.entryPoints.command, own.entryPoints.insert, own.entryPoints.cursor],
    ['fail', 'fail', 'pass', 'skip'],
  );
  assert.match(own.failure.input, /^\$command = new Command\(/);
  assert.equal((await run('has a Command that ignores', { entryPoints: ['insert'] })).verdict, 'pass');
  const { problems } = await run('writes protected properties');
  assert.deepEqual(
    problems.map(({ rule, breaks }) => breaks[rule]),
    [['function', 'document', 'insert', 'update', 'delete', 'query', 'command', 'option', 'bulk-command']],
  );
  await assert.rejects(check(referenceImplementation(), { entryPoints: ['insert'] }), /none of the entry points/);
});

test("a user's vector is judged, or named as not run with the reason", async () => {
  const pipeline = hooked('SuiteWriter', list([array([['$set', array([['a', int(1)]])]])]));
  const vector = (via) => ({
    id: via,
    rule: 'user/vector',
    request: { op: 'encode', via, value: pipeline },
    expected: [thrown(UNEXPECTED_VALUE)],
  });
  const vectors = { classes: BUILT_IN_CLASSES, vectors: [vector('update'), vector('query')] };
  const report = await quickCheck(referenceDriver(), {
    runs: 0,
    vectors,
    only: ['user/vector'],
    entryPoints: ['update'],
  });
  assert.deepEqual([report.verdict, ruleIn(report, 'user/vector').failure.foundBy.name], ['fail', 'update']);
  assert.deepEqual(report.notRun, [
    { id: 'query', reason: 'this run has no entry point with its call and its int64 mode' },
  ]);
});

test('the worst comes first', async () => {
  const onKind = (wanted, answer) => async (request, next) =>
    request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted) ? answer : next(request);
  const { problems } = await quickCheck(
    withLayers(
      mutantLayer('stops quietly'),
      onKind('timestamp', thrown(UNEXPECTED_VALUE)),
      onKind('decimal128', { kind: 'breakdown', cause: 'crash', message: 'exited' }),
      mutantLayer('writes protected properties'),
    ),
    { runs: 0 },
  );
  assert.deepEqual(
    problems.map(({ rule }) => rule),
    ['encode/object/protected', 'encode/type/decimal128', 'encode/type/timestamp', 'decode/corrupt/type'],
  );
});

test('a crash at one entry point leaves no rule unchecked that holds at the others', async () => {
  const crashesOnDates = async (request, next) =>
    request.via === 'delete' && someValue(request.value, ({ kind }) => kind === 'date')
      ? { kind: 'breakdown', cause: 'crash', message: 'exited' }
      : next(request);
  const report = await quickCheck(layered(referenceDriver(), crashesOnDates), { runs: 0 });
  assert.deepEqual(
    [idsWith(report, 'fail'), report.rules.filter(({ maskedBy }) => maskedBy)],
    [['encode/type/date'], []],
  );
});
