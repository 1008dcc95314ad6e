import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeOutcomes } from './outcomes.js';
import { decide } from './verdict.js';

const CASES = { features: ['decode', 'encode'], seed: 1, runs: 25, inputs: { a: 'aaaaaaaa' } };
const GENERATED = 'law:a#3 via function';
const [WRONG, OTHER] = ['11111111', '22222222'];

const linesOf = (outcomes) => writeOutcomes(new Map(Object.entries(outcomes)));
const baselineOf = (outcomes, more) => ({ ...CASES, outcomes: linesOf(outcomes), ...more });

/** `outcomes` has an outcome for each id, or the fields of its entry. */
function runOf(outcomes, more, settings) {
  const all = Object.entries(outcomes).map(([id, each]) => ({ id, ...(each.outcome ? each : { outcome: each }) }));
  const right = linesOf(
    Object.fromEntries(all.filter(({ outcome }) => outcome === 'right').map(({ id }) => [id, 'right'])),
  );
  const results = { ...CASES, right, entries: all.filter(({ outcome }) => outcome !== 'right'), ...more };
  return { results, cases: 1000, strict: false, isComplete: true, ...settings };
}

const verdictOf = (...args) => decide(...args).verdict;
const changesOf = (...args) =>
  Object.entries(decide(...args).changes).flatMap(([kind, ids]) => (ids.length ? kind : []));

test('every outcome but the expected one is a change, and fails the run', () => {
  const now = ['right', WRONG, OTHER, 'skipped', 'not-sent'];
  const table = {
    right: [null, 'nowWrong', 'nowWrong', 'nowSkipped', 'notSent'],
    [WRONG]: ['nowRight', null, 'failOtherwise', 'nowSkipped', 'notSent'],
    wrong: ['nowRight', 'failOtherwise', 'failOtherwise', 'nowSkipped', 'notSent'],
    skipped: ['nowRight', 'nowWrong', 'nowWrong', null, 'notSent'],
    varies: [null, null, null, 'nowSkipped', null],
  };
  for (const id of ['a/fixed', GENERATED])
    for (const [expected, changes] of Object.entries(table))
      for (const [index, change] of changes.entries()) {
        const args = [runOf({ [id]: now[index] }), baselineOf(expected === 'right' ? {} : { [id]: expected })];
        const message = `${id}: ${expected}, now ${now[index]}`;
        assert.deepEqual([changesOf(...args), verdictOf(...args)], change ? [[change], 'fail'] : [[], 'pass'], message);
      }
});

test('no excuse and no likeness to a known problem helps a case of which an outcome is expected', () => {
  for (const excuse of ['warning', 'not-asked-for'])
    assert.equal(verdictOf(runOf({ a: { outcome: WRONG, excuse } }), baselineOf({}), new Set(['a'])), 'fail');
});

test('without a baseline a failure fails the run, and a warning does so if it is strict', () => {
  const verdictOn = (excuse, strict) =>
    verdictOf(runOf({ a: { outcome: WRONG, excuse }, b: 'skipped' }, {}, { strict }));
  assert.deepEqual(
    [undefined, 'warning', 'not-asked-for'].map((excuse) => [verdictOn(excuse, false), verdictOn(excuse, true)]),
    [
      ['fail', 'fail'],
      ['pass', 'fail'],
      ['pass', 'pass'],
    ],
  );
});

test('only cases that the user asked for, or that a new feature brings, are a search', () => {
  const gained = { features: [...CASES.features, 'enums'] };
  const drawnOtherwise = { inputs: { a: 'bbbbbbbb' } };
  for (const [isSearch, id, run, then = {}, parts] of [
    [true, GENERATED, { seed: 2, ...drawnOtherwise }],
    [true, 'law:a#26 via function', { runs: 50, inputs: { a: 'aaaaaaaa cccccccc' } }],
    [true, GENERATED, {}, { inputs: { a: '- cccccccc' }, runs: 50 }],
    [true, GENERATED, { ...gained, ...drawnOtherwise }],
    [true, 'a', gained, {}, 'encode; enums'],
    [true, 'process:leak/a', gained],
    [true, 'user:a', { vectors: 'dddddddd' }],
    [true, 'corpus:a#1', { corpus: 'dddddddd' }],
    [true, 'a', {}, { only: ['encode/int'] }],
    [true, 'a', {}, { outcomes: { a: 'not-sent: plain' } }],
    [true, 'a', { only: ['encode/int'] }, { dependsOnOrder: true }],
    [true, 'a', { wasInterrupted: true }, { dependsOnOrder: true }],
    [false, 'a', { seed: 2, ...drawnOtherwise }, { dependsOnOrder: true }],
    [false, 'a', gained, {}, 'encode'],
    [false, 'a', { only: ['encode/int'] }],
    [false, GENERATED, drawnOtherwise],
    [false, 'law:b#3 via function', { inputs: { b: 'bbbbbbbb' } }],
    [false, GENERATED, { seed: 2, ...gained }, { seed: undefined, runs: undefined, inputs: undefined }],
  ]) {
    const args = [runOf({ [id]: { outcome: WRONG, parts, excuse: 'warning' } }, run), baselineOf({}, then)];
    const verdicts = [verdictOf(...args), verdictOf(...args, new Set([id]))];
    assert.deepEqual(verdicts, ['fail', isSearch ? 'pass' : 'fail'], JSON.stringify([id, run, then]));
  }
});

test('crashes that no case alone causes are counted, for each 100,000 cases', () => {
  const verdictOn = (count, allowed, cases = 1000) => {
    const crashes = Array.from({ length: count }, (_, index) => [`crash:${index}`, 'no-answer']);
    return verdictOf(runOf(Object.fromEntries(crashes), {}, { cases }), baselineOf({}, allowed));
  };
  assert.deepEqual(
    [verdictOn(1, {}), verdictOn(2, { crashes: 2 }), verdictOn(3, { crashes: 2 }), verdictOn(3, { keptCrashes: 3 })],
    ['fail', 'pass', 'fail', 'pass'],
  );
  assert.equal(verdictOn(4, { crashes: 2 }, 100_001), 'pass');
  const cutShort = (id) => runOf({ [`crash:${GENERATED}`]: 'no-answer', [id]: 'not-sent' });
  const verdicts = [GENERATED, 'a'].map((id) => verdictOf(cutShort(id), baselineOf({}, { crashes: 1 })));
  assert.deepEqual(verdicts, ['pass', 'fail']);
});

test('anything that is no longer offered fails the run, however it is narrowed', () => {
  const before = baselineOf({}, { features: [...CASES.features, 'update-sort'] });
  assert.deepEqual(decide(runOf({}, { only: ['encode/int'] }), before).changes.lost, ['update-sort']);
});

test('a run that did not get through never passes', () => {
  const cutShort = (outcomes) => runOf(outcomes, {}, { isComplete: false });
  assert.deepEqual(
    [verdictOf(cutShort({})), verdictOf(cutShort({}), baselineOf({})), verdictOf(cutShort({ a: WRONG }))],
    ['inconclusive', 'inconclusive', 'fail'],
  );
});
