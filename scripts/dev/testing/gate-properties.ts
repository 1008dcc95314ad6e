import { array, asyncProperty, boolean, constantFrom, integer, option, pre, record, subarray } from 'fast-check';
import assert from 'node:assert/strict';
import { caseOf, decoding, encoding, requestOf } from '../../../properties/cases/case.js';
import { markCase } from '../../../properties/cases/marks/mark-case.js';
import { LAWS } from '../../../properties/laws/index.js';
import { applyBaseline } from '../../../properties/report/apply-baseline.js';
import { mergeShards } from '../../../properties/report/merge.js';
import { EMPTY_BASELINE, listedProblemsOf } from '../../../properties/gate/baseline.js';
import { rightIn } from '../../../properties/gate/results.js';
import { changeBetween } from '../../../properties/report/old-problems.js';
import { updatedBaseline } from '../../../properties/report/update-baseline.js';
import { checkWith } from '../../../properties/runner/check.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { readRequest, writeOutcome } from '../../../vectors/exchange.js';
import { hasTag } from '../../../vectors/rules.js';
import { NULL, array as phpArray, stdClass } from '../../../vectors/value.js';
import { goldenVectors } from '../../../vectors/vector.js';
import { junitReport } from '../../cli/formats/junit.js';
import { terminalReport } from '../../cli/formats/terminal.js';
import { ENTRY_POINTS, keyOf, misbehaving, misbehaviours } from './misbehaving.js';

const WHOLE = {
  builtInVectors: goldenVectors().filter(
    ({ rule, varies }, index) =>
      !varies && !/nesting/.test(rule) && index % (/\/(type|int)\//.test(rule) ? 5 : 25) === 0,
  ),
  laws: LAWS.filter(({ id }) => /^value-round-trip|\/(values|documents)$/.test(id)),
  runs: 30,
  strict: true,
  window: 32,
};

/** A run begins with up to two plain requests that are no cases, to see whether the adapter works at all. */
const PROBES = 2;
const PLAIN_INPUTS = [encoding(phpArray([['a', NULL]])), decoding(stdClass([['a', NULL]]))];
const isProbe = ({ request }, index) =>
  index < PROBES && PLAIN_INPUTS.some((input) => keyOf(requestOf(input, request.via)) === keyOf(request));

async function run(bugs, options) {
  const adapter = misbehaving(bugs);
  const report = await checkWith(adapter, { ...WHOLE, ...options }).catch((error) => {
    // Such an adapter is refused at the start, which is no verdict.
    pre(!/even the empty document/.test(error.message));
    throw error;
  });
  // What a CI server shows has to agree with the exit code, in every run of every property.
  assert.equal(junitReport([report]).includes('<failure'), report.verdict === 'fail');
  return { report, log: adapter.log.filter((entry, index) => !isProbe(entry, index)) };
}

const reportOf = async (bugs, options) => (await run(bugs, options)).report;
const baselineOf = async (bugs, options) => updatedBaseline(await reportOf(bugs, options));

/** The requests of the cases themselves, as against those that shrink a failure. */
const CATALOGUE = new Set((await run([])).log.map(({ request }) => keyOf(request)));

/** The answers that the misbehaviour changed when a case was first sent. */
function changedBy(misbehaviour, log) {
  const seen = new Set();
  return log.filter(({ request, changedBy }) => {
    const key = keyOf(request);
    return CATALOGUE.has(key) && !seen.has(key) && seen.add(key) && changedBy.at(-1) === misbehaviour;
  });
}

const knownBugs = array(misbehaviours, { maxLength: 3 });
const maybe = (arbitrary) => option(arbitrary, { nil: undefined, freq: 2 });
const A_LAW = 'value-round-trip';
const narrowings = record({
  only: maybe(
    subarray(['encode/int', 'decode/type', 'encode/type/date', 'decode', A_LAW], {
      minLength: 1,
      maxLength: 2,
    }),
  ),
  entryPoints: maybe(subarray(ENTRY_POINTS, { minLength: 1, maxLength: 2 })),
  runs: constantFrom(30, 0, 7, 25),
  shard: maybe(integer({ min: 1, max: 3 }).map((index) => ({ index, count: 3 }))),
}).filter(({ only, runs }) => runs > 0 || !only?.includes(A_LAW));

const isByInput = ({ when }) => when.by === 'input';
const givesNoAnswer = ({ does }) => does === 'crash' || does === 'hang';
/** A baseline allows a number of such crashes, and does not know them one by one. */
const crashesByChance = (bug) => givesNoAnswer(bug) && !isByInput(bug);
const textOf = (report) => terminalReport(report, { colour: false, verbose: false, notes: [] });

function isOneTimeout(misbehaviour, log) {
  return misbehaviour.does === 'hang' && log.filter(({ answer }) => answer.cause === 'hang').length === 1;
}

const withReasons = ({ failures, ...rest }) => ({
  ...rest,
  failures: Object.fromEntries(
    Object.entries(failures).map(([rule, entry]) => [rule, { ...entry, reason: `why ${rule}` }]),
  ),
});

const withProblemsOnly = (baseline) => ({ ...baseline, failures: listedProblemsOf(baseline) });

async function answerOf(bugs, request) {
  const adapter = misbehaving(bugs);
  await adapter.start(BUILT_IN_CLASSES.declarations);
  const answer = await adapter.answer(readRequest(request));
  return answer.kind === 'breakdown' ? 'none' : answer.kind === 'skip' ? answer.kind : writeOutcome(answer);
}

/** What has to hold of the verdict, whatever an adapter does. */
export const GATE_PROPERTIES = {
  "the verdict on a baseline's cases follows from their results alone, in check and in report, strict or not":
    asyncProperty(knownBugs, misbehaviours, boolean(), async (known, bug, strict) => {
      const baseline = await baselineOf(known);
      const { report, log } = await run([...known, bug], { baseline, strict });
      const saved = await reportOf([...known, bug], { strict });
      pre(!report.stoppedEarly && !saved.stoppedEarly);
      const isAllowed = isOneTimeout(bug, log) || (givesNoAnswer(bug) && known.some(crashesByChance));
      if (changedBy(bug, log).length > 0 && !isAllowed) {
        assert.equal(report.verdict, 'fail');
        assert.equal(applyBaseline({ ...report, problems: [], otherProblems: [] }, baseline).verdict, 'fail');
      }
      assert.equal(applyBaseline(report, baseline).verdict, report.verdict);
      assert.equal(applyBaseline(saved, baseline).verdict, report.verdict);
      assert.equal(applyBaseline({ ...saved, problems: [], otherProblems: [] }, undefined).verdict, saved.verdict);
    }),

  'what a red gate shows as new gets another answer without the change': asyncProperty(
    array(misbehaviours.filter(isByInput), { minLength: 1, maxLength: 3 }),
    misbehaviours.filter(isByInput),
    async (known, bug) => {
      const first = await run(known);
      // Nothing can tell a new bug from an old one that the baseline's run never met.
      pre(known.every((old) => changedBy(old, first.log).length > 0));
      const report = await reportOf([...known, bug], { baseline: updatedBaseline(first.report) });
      for (const { failure } of report.problems.filter(({ failsRun }) => failsRun))
        assert.notDeepEqual(await answerOf(known, failure.request), await answerOf([...known, bug], failure.request));
    },
  ),

  'a run that saw a failure which no baseline knows never passes in silence': asyncProperty(
    misbehaviours.filter(({ does }) => does !== 'skip'),
    narrowings,
    constantFrom('none', 'reasons only', 'of sound code'),
    async (bug, narrowing, kind) => {
      const baseline = {
        'reasons only': { format: 5, failures: { 'encode/root/document': { reason: 'by hand' } } },
        'of sound code': kind === 'of sound code' && (await baselineOf([])),
      }[kind];
      const { report, log } = await run([bug], { ...narrowing, baseline });
      const changed = changedBy(bug, log);
      if (changed.length === 0 || report.verdict !== 'pass') return;
      if (isOneTimeout(bug, log)) return assert.match(textOf(report), /timed out once/);
      assert.ok(narrowing.only ?? narrowing.entryPoints);
      assert.ok(isByInput(bug) && kind === 'none');
      assert.match(textOf(report), /outside what was asked for/);
    },
  ),

  "a narrowed run sends some of the whole run's cases, under the same ids": asyncProperty(
    array(
      misbehaviours.filter((bug) => isByInput(bug) && !givesNoAnswer(bug)),
      { maxLength: 2 },
    ),
    narrowings,
    async (known, narrowing) => {
      const whole = await reportOf(known);
      const { report } = await run(known, { ...narrowing, baseline: updatedBaseline(whole) });
      const failing = ({ problems }) =>
        problems.flatMap(({ cases }) => cases.map(({ id, answer }) => `${id} ${answer}`));
      assert.deepEqual(
        failing(report).filter((each) => !failing(whole).includes(each)),
        [],
      );
      const { log } = await run([], { ...narrowing, baseline: await baselineOf([]) });
      const strangers = log.filter(({ request }) => !CATALOGUE.has(keyOf(request)));
      assert.deepEqual(
        strangers.map(({ request }) => keyOf(request)),
        [],
      );
    },
  ),

  'unchanged code is green on its own baseline, however the run is narrowed': asyncProperty(
    knownBugs,
    narrowings,
    async (known, narrowing) => {
      const first = await reportOf(known);
      pre(!first.stoppedEarly);
      const baseline = updatedBaseline(first);
      assert.equal((await reportOf(known, { baseline })).verdict, 'pass');
      // Beside a bug that depends on earlier requests, a narrowed run is a search, which may show another in a new form.
      if (known.length > 1 && !known.every(isByInput)) return;
      assert.notEqual((await reportOf(known, { ...narrowing, baseline })).verdict, 'fail');
      const shards = [];
      for (const index of [1, 2]) shards.push(await reportOf(known, { baseline, shard: { index, count: 2 } }));
      assert.equal(mergeShards(shards)[0].verdict, 'pass');
    },
  ),

  'an update after a whole run writes what a fresh run would write, and keeps the reasons': asyncProperty(
    array(misbehaviours, { maxLength: 2 }),
    maybe(misbehaviours),
    maybe(misbehaviours),
    async (lasting, fixed, added) => {
      const [before, after] = [[...lasting, fixed].filter(Boolean), [...lasting, added].filter(Boolean)];
      const baseline = withReasons(await baselineOf(before));
      const fresh = await reportOf(after);
      pre(!fresh.stoppedEarly);
      // The command line runs an update as the first does. A program may update from the report of its gate.
      for (const given of [EMPTY_BASELINE, baseline]) {
        const updated = updatedBaseline(await reportOf(after, { baseline: given }), baseline);
        // After a crash, a gate sends what the baseline's run sent, which may be more than a fresh run sends.
        if (given === EMPTY_BASELINE || !after.some(givesNoAnswer))
          assert.deepEqual(withProblemsOnly(updated), withProblemsOnly(updatedBaseline(fresh)));
        else assert.equal((await reportOf(after, { baseline: updated })).verdict, 'pass');
        for (const [rule, { reason }] of Object.entries(updated.failures))
          if (rule in baseline.failures) assert.ok(reason.includes(`why ${rule}`), rule);
      }
    },
  ),

  'a rule passes only if a case that exercises it passed': asyncProperty(
    knownBugs,
    narrowings,
    async (bugs, narrowing) => {
      const { report, log } = await run(bugs, narrowing);
      const limitsOf = ({ via }) => ({ classes: BUILT_IN_CLASSES, avoided: new Set(), via });
      const untouched = log.filter(({ changedBy }) => changedBy.length === 0).map(({ request }) => request);
      const exercised = new Set(
        untouched.flatMap((request) => [...markCase(caseOf(request), limitsOf(request)).marks.rules]),
      );
      const sent = new Set(untouched.map((request) => keyOf({ ...request, via: undefined })));
      for (const { rule, request } of WHOLE.builtInVectors)
        if (sent.has(keyOf({ ...request, via: undefined }))) exercised.add(rule);
      const unearned = report.rules.filter(
        ({ id, status }) => status === 'pass' && !exercised.has(id) && !hasTag(id, 'process'),
      );
      assert.deepEqual(
        unearned.map(({ id }) => id),
        [],
      );
    },
  ),

  'an update calls a problem fixed, and drops its reason, only when its cases were sent and were right': asyncProperty(
    array(misbehaviours.filter(isByInput), { minLength: 1, maxLength: 2 }),
    maybe(misbehaviours.filter(isByInput)),
    narrowings,
    constantFrom(1, 2),
    boolean(),
    async (known, skipping, narrowing, seed, isNarrowed) => {
      const baseline = withReasons(await baselineOf(known));
      // No bug is fixed. It is only that fewer cases reach them.
      const bugs = [...known, ...(skipping ? [{ ...skipping, does: 'skip' }] : [])];
      const report = await reportOf(bugs, { ...(isNarrowed && narrowing), seed, baseline: EMPTY_BASELINE });
      const updated = updatedBaseline(report, baseline);
      assert.deepEqual(changeBetween(baseline, updated, report.results).fixed, []);
      const reasons = Object.values(updated.failures).map(({ reason }) => reason);
      for (const { reason } of Object.values(baseline.failures)) assert.ok(reasons.join().includes(reason), reason);

      const mended = await reportOf([]);
      assert.ok(listedProblemsOf(baseline).every(({ stored }) => rightIn(mended.results)(stored.case)));
      assert.deepEqual(updatedBaseline(mended, baseline).failures, {});
    },
  ),
};
