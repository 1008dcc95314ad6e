import { constant } from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keyOf, misbehaving } from '../../scripts/dev/testing/misbehaving.js';
import { idsWith, quickCheck, withLayers } from '../../scripts/dev/testing/reports.js';
import { thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { array, someValue, stdClass } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { encoding } from '../cases/case.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered, withMutants } from '../mutants/mutant.js';
import { MUTANTS } from '../mutants/index.js';
import { STATE_MUTANTS } from '../mutants/state.js';
import { readOutcomes } from '../gate/outcomes.js';
import { updatedBaseline } from '../report/update-baseline.js';

const HANG = { kind: 'breakdown', cause: 'hang', message: 'gave no answer' };
const CRASH = { kind: 'breakdown', cause: 'crash', message: 'exited' };
const run = (implementation, options) => quickCheck(implementation, { strict: true, runs: 0, ...options });
const holds = (request, wanted) => request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted);
const every = (count, does) => ({ does, when: { by: 'count', every: count } });

/** It hangs on each request that is meant, but only so many times. */
function pausing(isMeant, times) {
  let left = times;
  return layered(referenceDriver(), async (request, next) => (isMeant(request) && left-- > 0 ? HANG : next(request)));
}

test('one timeout that does not come again is mentioned, on a vector that varies too, and a second fails the run', async () => {
  for (const isMeant of [(request) => holds(request, 'regex'), ({ key, via }) => key === -1 && via === 'get']) {
    const report = await run(pausing(isMeant, 1), { only: ['encode/type', 'decode/element'] });
    assert.deepEqual([report.verdict, typeof report.timedOutOnce], ['pass', 'string']);
  }
  let count = 0;
  const twice = await run(
    pausing(() => [50, 150].includes(++count), 2),
    { only: ['encode/type'] },
  );
  assert.deepEqual([twice.verdict, idsWith(twice, 'fail')], ['fail', ['general/repeatable']]);
});

test('a hang at the 2,500th request of a process fails the run, though it came only once', async () => {
  const adapter = misbehaving([every(2500, 'hang')]);
  const { verdict, problems } = await run(adapter, { runs: 25 });
  const [{ failure, otherCases }] = problems;
  assert.deepEqual([verdict, otherCases.length, failure.earlier.length], ['fail', 1, 2499]);
});

test('what a count brings on fails a run under any --only', async () => {
  for (const bug of [every(5, 'refuse'), every(50, 'crash')])
    assert.equal((await run(misbehaving([bug]), { only: ['encode/int'] })).verdict, 'fail', bug.does);
});

test('a process that earlier requests have broken is replaced, so that a known bug of that kind hides no other', async () => {
  const named = (words) => [...STATE_MUTANTS, ...MUTANTS].find(({ mistake }) => mistake.includes(words));
  const locking = (...more) => withMutants(withLayers(), [...more.map(named), named('stays locked')]);
  const baseline = updatedBaseline(await run(locking(), { window: 16 }));
  const green = await run(locking(), { window: 16, baseline });
  const lines = readOutcomes(baseline.outcomes);
  assert.deepEqual([green.verdict, green.results.entries.filter(({ id }) => !lines.has(id))], ['pass', []]);
  assert.equal((await run(locking('lets the last path win'), { window: 16, baseline })).verdict, 'fail');
});

test('a hang at every entry point costs about one timeout at each', async () => {
  let hangs = 0;
  const adapter = layered(referenceDriver(), async (request, next) =>
    holds(request, 'date') ? (hangs++, HANG) : next(request),
  );
  const { problems } = await run(adapter, { window: 1 });
  const entryPoints = problems[0].breaks['encode/type/date'].length;
  assert.ok(entryPoints >= 5 && hangs < entryPoints + 8, `${hangs} timeouts at ${entryPoints} entry points`);
});

test('a known crash does not hide a wider one in the cases that the baseline had', async () => {
  const [first] = goldenVectors().filter(({ rule }) => rule === 'encode/type/date');
  const crashing = (isMeant) => withLayers(async (request, next) => (isMeant(request) ? CRASH : next(request)));
  const builtInVectors = [first, ...goldenVectors().filter(({ rule }) => rule === 'encode/type/regex')];
  const options = { builtInVectors, window: 1 };
  const baseline = updatedBaseline(
    await run(
      crashing((request) => holds(request, 'date')),
      options,
    ),
  );
  const hasObject = (request) =>
    request.op === 'encode' && request.value.entries.some(([, { kind }]) => kind !== 'null');
  assert.equal((await run(crashing(hasObject), { ...options, baseline })).verdict, 'fail');
});

test("a narrowed run leaves out what a crash kept from the baseline's run", async () => {
  const withHiddenBug = () =>
    withLayers(async (request, next) => {
      if (!holds(request, 'null')) return next(request);
      return holds(request, 'int') || holds(request, 'string') ? thrown('Error') : CRASH;
    });
  const baseline = updatedBaseline(await run(withHiddenBug(), { window: 1 }));
  assert.equal(
    (await run(withHiddenBug(), { window: 1, baseline, only: ['encode/int', 'encode/string'] })).verdict,
    'pass',
  );
});

test('an adapter that skips by a count is green on its baseline when the run is narrowed', async () => {
  const baseline = updatedBaseline(await run(misbehaving([every(40, 'skip')])));
  assert.equal((await run(misbehaving([every(40, 'skip')]), { baseline, only: ['decode'] })).verdict, 'pass');
  assert.equal((await run(misbehaving([every(41, 'skip')]), { baseline })).verdict, 'fail');
});

test('a single timeout does not turn a gate red by the new process that follows it', async () => {
  const bug = every(70, 'refuse');
  const baseline = updatedBaseline(await run(misbehaving([bug])));
  let count = 0;
  const paused = layered(misbehaving([bug]), async (request, next) => (++count === 100 ? HANG : next(request)));
  assert.equal((await run(paused, { baseline })).verdict, 'pass');
});

test('the refusals of a broken process prove nothing', async () => {
  const ofRule = (id) => goldenVectors().filter(({ rule }) => rule === id);
  const valid = ofRule('decode/scalar/bool');
  let count = 0;
  // It accepts corrupt bytes, but for once it refuses everything until it is restarted.
  const start = () => {
    let isBroken = false;
    return async (request, next) => {
      const answer = await next(request);
      isBroken ||= answer.kind === 'error' && count++ === 0;
      return isBroken
        ? thrown(UNEXPECTED_VALUE)
        : answer.kind === 'error'
          ? { kind: 'value', value: stdClass([]) }
          : answer;
    };
  };
  const builtInVectors = [...valid, ofRule('decode/corrupt/utf8')[0]];
  const report = await run(withMutants(withLayers(), [{ start }]), { builtInVectors, window: valid.length });
  assert.ok(idsWith(report, 'fail').includes('decode/corrupt/utf8'));
});

test('a crash on a vector that varies is its outcome, though it does not come again', async () => {
  const crashing = (times) => {
    let left = times;
    return layered(referenceDriver(), async (request, next) =>
      request.key === -1 && request.via === 'get' && left-- > 0 ? CRASH : next(request),
    );
  };
  const only = ['decode/element/absent'];
  const baseline = updatedBaseline(await run(crashing(Infinity), { only }));
  assert.equal((await run(crashing(1), { only, baseline })).verdict, 'pass');
});

test("after a crash that does not come again, a law's case goes on to its end", async () => {
  let hasCrashed = false;
  const adapter = withLayers(async (request, next) => {
    if (request.op === 'decode') return thrown('Error');
    return holds(request, 'maxKey') && !hasCrashed ? ((hasCrashed = true), CRASH) : next(request);
  });
  const cases = constant(encoding(array([['a', { kind: 'maxKey' }]])));
  const laws = [{ ...LAWS.find(({ id }) => id === 'value-round-trip'), cases }];
  const { results } = await run(adapter, { builtInVectors: [], laws, runs: 1 });
  assert.deepEqual(
    results.entries.map(({ id }) => id.split(':')[0]),
    ['crash', 'law'],
  );
});

test('requests go in one order, however the answers arrive', async () => {
  const orderWith = async (answersAtOnce) => {
    const [sent, held] = [[], []];
    const adapter = withLayers(async (request, next) => {
      sent.push(keyOf(request));
      const answer = await next(request);
      await new Promise((resolve) => held.push(resolve));
      return answer;
    });
    const timer = setInterval(() => held.splice(0, answersAtOnce).forEach((resolve) => resolve()), 0);
    await run(adapter, { builtInVectors: [], laws: LAWS.slice(0, 12), runs: 5 }).finally(() => clearInterval(timer));
    return sent;
  };
  assert.deepEqual(await orderWith(1), await orderWith(1000));
});

test('a listed case that now crashes keeps back the cases that are like it, as any other change does', async () => {
  const builtInVectors = goldenVectors().filter(({ rule }) => rule === 'encode/type/date');
  const answering = (answer) => withLayers(async (request, next) => (holds(request, 'date') ? answer : next(request)));
  const baseline = updatedBaseline(await run(answering(thrown('Error')), { builtInVectors }));
  const { changes } = await run(answering(CRASH), { builtInVectors, baseline, window: 1 });
  assert.deepEqual([changes.failOtherwise.length, changes.notSent.length], [1, builtInVectors.length - 1]);
});

test("a new crash does not bring out the old ones that the baseline's run kept back", async () => {
  const vector = (id, ...kinds) => {
    const request = encoding(array(kinds.map((kind, index) => [`k${index}`, { kind }])));
    return withLayers()
      .answer(request)
      .then((answer) => ({ id, rule: 'encode/root/document', request, expected: [answer] }));
  };
  const builtInVectors = await Promise.all([
    vector('new', 'undefined'),
    vector('both', 'undefined', 'maxKey'),
    vector('old', 'maxKey', 'null', 'null'),
  ]);
  const crashing = (...kinds) =>
    withLayers(async (request, next) => (kinds.some((kind) => holds(request, kind)) ? CRASH : next(request)));
  const baseline = updatedBaseline(await run(crashing('maxKey'), { builtInVectors, window: 1 }));
  const { results } = await run(crashing('maxKey', 'undefined'), { builtInVectors, window: 1, baseline });
  assert.deepEqual(
    results.entries.filter(({ outcome }) => outcome === 'no-answer').map(({ id }) => id),
    ['new'],
  );
});
