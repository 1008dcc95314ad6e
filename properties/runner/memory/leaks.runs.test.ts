import assert from 'node:assert/strict';
import { test } from 'node:test';
import { quickCheck, ruleIn, withLayers } from '../../../scripts/dev/testing/reports.js';
import { someValue } from '../../../vectors/value.js';
import { fieldPathsOf } from '../../cases/field-paths.js';
import { referenceDriver } from '../../mutants/driver.js';
import { updatedBaseline } from '../../report/update-baseline.js';

const holds = (wanted) => (request) =>
  request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted);

/** The reference, whose `figure` is what `useAfter` says of the number of calls so far that `isCounted`. */
function keeping(isCounted, useAfter, figure = 'heap', reference = withLayers()) {
  let calls = 0;
  return {
    ...reference,
    async start(classes) {
      const identity = await reference.start(classes);
      return { ...identity, features: [...identity.features, 'memory', 'native'] };
    },
    restart: async () => void (calls = 0),
    async repeat(requests, times) {
      calls += times * requests.filter(isCounted).length;
      return { kind: 'memory', heap: 0, resident: 0, [figure]: useAfter(calls) };
    },
  };
}

const run = (implementation, options) =>
  quickCheck(implementation, { strict: true, runs: 0, only: ['general/memory'], ...options });

test('a leak is shown by its smallest call, with the bytes a call and a script, and only warns', async () => {
  for (const figure of ['heap', 'resident']) {
    const report = await run(
      keeping(holds('regex'), (calls) => 56 * calls, figure),
      { strict: false },
    );
    const [{ failure }] = report.problems;
    assert.deepEqual(
      [report.verdict, report.problems.length, failure.input, failure.actual],
      ['pass', 1, "fromPHP(['a' => new Regex('a', '')])", 'about 56 bytes kept a call'],
    );
    assert.match(failure.script, /memory_get_usage/);
  }
});

test('a bounded cache, an autoloader and a lazy collector are no leak', async () => {
  for (const [name, useAfter] of Object.entries({
    cache: (calls) => 200 * Math.min(calls, 10_000),
    autoloader: (calls) => (calls > 0 ? 1e6 : 0),
    collector: (calls) => 200 * (calls % 10_001),
  })) {
    assert.equal(ruleIn(await run(keeping(holds('regex'), useAfter)), 'general/memory').status, 'pass', name);
  }
});

test('a baseline knows a leak by its case, not its size', async () => {
  const leaking = (isCounted, bytes) => keeping(isCounted, (calls) => bytes * calls);
  const baseline = updatedBaseline(await run(leaking(holds('regex'), 56)));
  const verdictOn = async (...leak) => (await run(leaking(...leak), { baseline })).verdict;
  assert.equal(await verdictOn(holds('regex'), 4000), 'pass');
  assert.equal(await verdictOn((request) => holds('regex')(request) || holds('date')(request), 56), 'fail');
  assert.equal(await verdictOn(holds('regex'), 0), 'fail');
});

test('a leak at every call with field paths is reported within a fixed number of requests', async () => {
  const leaking = keeping(
    (request) => request.op === 'decode' && fieldPathsOf(request.typeMap).length > 0,
    (calls) => 200 * calls,
  );
  let requests = 0;
  const report = await run({ ...leaking, repeat: (...repetition) => (requests++, leaking.repeat(...repetition)) });
  assert.deepEqual(
    [report.verdict, report.problems[0].failure.input],
    ['fail', "toPHP({}, ['fieldPaths' => ['a' => 'array']])"],
  );
  assert.ok(requests < 500, `${requests} requests`);
});

test('a known leak does not hide a new one in the cases that are like it', async () => {
  const leaking = (isCounted) => keeping(isCounted, (calls) => 56 * calls);
  const baseline = updatedBaseline(await run(leaking(holds('null'))));
  const report = await run(
    leaking(({ op }) => op === 'encode'),
    { baseline },
  );
  assert.deepEqual([report.verdict, report.problems[0].failsRun], ['fail', true]);
  const withPaths = (request) => request.op === 'decode' && fieldPathsOf(request.typeMap).length > 0;
  const withBadPath = (request) =>
    withPaths(request) && fieldPathsOf(request.typeMap).some(([path]) => path.includes('..'));
  assert.equal(
    (await run(leaking(withPaths), { baseline: updatedBaseline(await run(leaking(withBadPath))) })).verdict,
    'fail',
  );
});

test('a leak at every entry point leaves the search enough time for another', async () => {
  const inDecoding = (request) =>
    request.op === 'decode' && fieldPathsOf(request.typeMap).length > 0 && request.via === 'cursor';
  const isCounted = (request) => holds('int')(request) || inDecoding(request);
  const { problems } = await run(keeping(isCounted, (calls) => 56 * calls, 'heap', referenceDriver()));
  assert.deepEqual([...new Set(problems.map(({ failure }) => failure.request.op))].sort(), ['decode', 'encode']);
});
