import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { EIGHT_BUGS, needsPort, port, wirePort } from '../../scripts/dev/testing/port.js';
import { quickCheck, ruleIn } from '../../scripts/dev/testing/reports.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { check } from './check.js';

const casesOf = ({ problems }) =>
  problems.map(({ rule, failure }) => [rule, ...(failure.earlier ?? []).map(({ input }) => input), failure.input]);

describe('an independent port', needsPort(), () => {
  test('passes with no bug', async () => {
    assert.deepEqual(casesOf(await check(port(), { strict: true, runs: 100 })), []);
  });

  test('has a broken rule shown beside a bug of state', async () => {
    assert.equal(
      ruleIn(await quickCheck(port('props-cache', 'redeclared-public'), { runs: 0 }), 'encode/object/inherited').status,
      'fail',
    );
    const cases = casesOf(await quickCheck(port('buffer-reuse', 'shared-empty'), { runs: 0 }));
    assert.deepEqual(cases.map((each) => [each[0], each.length]).sort(), [
      ['encode/object/shared', 2],
      ['general/repeatable', 3],
    ]);
  });

  test('has a leak shown as one refused request, and then one more', async () => {
    const [first] = casesOf(await quickCheck(port('depth-leak'), { runs: 0 }));
    assert.deepEqual([first[0], first.length], ['general/repeatable', 3]);
  });

  test('has its bugs of field paths filed under field paths, the plainest first', async () => {
    const [first] = casesOf(await quickCheck(port('path-not-popped'), { runs: 0 }));
    assert.deepEqual(first, [
      'decode/field-path/match',
      `toPHP({"a": [], "b": []}, ['fieldPaths' => ['b' => 'object']])`,
    ]);
    assert.deepEqual(
      casesOf(await quickCheck(port('path-joined'), { runs: 50 })).map(([rule]) => rule),
      ['decode/field-path/dotted-key', 'decode/field-path/wildcard-key'],
    );
  });

  test('has its bugs past a threshold shrunk to that threshold', async () => {
    const inputs = casesOf(
      await check(port('packed-first-100', 'utf8-chunk-4096', 'field-paths-9', 'input-mutated'), { runs: 0 }),
    )
      .flat()
      .join('\n');
    assert.match(inputs, /array_fill\(0, 100, null\) \+ \[\S+ => null\]/);
    assert.match(inputs, /str_repeat\('x', 4095\) \. 'é'/);
    assert.match(inputs, /'fieldPaths' => \[('\w+' => '\w+',? ?){9}\]/);
    assert.match(inputs, /new OurClass\(\(\$shared1 \?\?=/);
  });

  for (const [bugs, seed] of [
    ['depth-leak,packed-by-ends,shared-empty,redeclared-public', 1],
    ['typemap-sticky,index-256-decode', 1],
    ['path-not-popped,wildcard-third,int64-low-signed', 737869559],
  ]) {
    test(`has a gate that stays green with ${bugs}`, async () => {
      const baseline = updatedBaseline(await check(port(bugs), { strict: true, runs: 100 }));
      assert.equal((await check(port(bugs), { strict: true, runs: 100, seed, baseline })).verdict, 'pass');
    });
  }

  test('has a baseline of eight bugs that holds on another seed, and does not hide a ninth', async () => {
    const baseline = updatedBaseline(await check(port(EIGHT_BUGS), { strict: true, runs: 100 }));
    assert.equal((await check(port(EIGHT_BUGS), { strict: true, runs: 100, seed: 8001, baseline })).verdict, 'pass');
    assert.equal((await check(port(EIGHT_BUGS, 'utf8-tail'), { strict: true, runs: 0, baseline })).verdict, 'fail');
  });
});

describe('the port behind a real client', needsPort(), () => {
  test('passes with no bug, though its inserts are unacknowledged', async () => {
    assert.deepEqual(casesOf(await check(wirePort('w0'), { strict: true, runs: 20 })), []);
  });

  test('has each bug of the wire shown under a rule that is about it', async () => {
    const { problems } = await check(wirePort('filter-list-as-array,empty-batch-ends,update-hook-twice'), { runs: 0 });
    assert.deepEqual(
      problems.map(({ rule }) => rule),
      ['encode/filter/document', 'decode/cursor/empty-batch', 'encode/effect/once'],
    );
    for (const { failure } of problems) assert.notEqual(failure.expected[0], failure.actual);
  });

  test('has a second bug of its cursor shown by a case that the first does not fail', async () => {
    const options = { strict: true, runs: 0, entryPoints: ['cursor'] };
    const baseline = updatedBaseline(await check(wirePort('typemap-late'), options));
    const { verdict, problems } = await check(wirePort('typemap-late,getmore-typemap'), { ...options, baseline });
    const [known, fresh] = ['known', 'new'].map((wanted) => problems.find((each) => each.baseline.status === wanted));
    assert.deepEqual(
      [verdict, known.failure.request.steps?.batched, fresh.failure.request.steps?.batched],
      ['fail', undefined, true],
    );
  });
});
