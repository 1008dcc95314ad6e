import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { junitReport } from '../../scripts/cli/formats/junit.js';
import { terminalReport } from '../../scripts/cli/formats/terminal.js';
import { declaring, quickCheck } from '../../scripts/testing/reports.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { readRequest, thrown } from '../../vectors/exchange.js';
import { NULL, someValue, stdClass } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { sizeOf } from '../cases/case.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { applyBaseline } from '../report/apply-baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';

const OPTIONS = {
  builtInVectors: goldenVectors().filter(({ rule }) => /^encode\/type\/(date|regex|timestamp)$/.test(rule)),
  laws: LAWS.filter(({ id }) => id.endsWith('/values')),
  runs: 200,
};

const holds = (kind) => (request) => someValue(request.value, (value) => value.kind === kind);

/** Each bug writes a document of its own, and the last that is brought on has the last word. */
const withBugs = (...bugs) =>
  layered(referenceDriver(), async (request, next) => {
    const answer = await next(request);
    // An insert without its _id would be a problem of its own.
    const last =
      answer.kind === 'bson' && !request.via.startsWith('insert')
        ? bugs.findLastIndex((isMeant) => isMeant(request))
        : -1;
    return last < 0 ? answer : { kind: 'bson', bson: writeBson(stdClass([[`bug${last}`, NULL]])) };
  });

async function gateOf(before, after, ...layers) {
  const baseline = updatedBaseline(await quickCheck(withBugs(...before), OPTIONS));
  const report = await quickCheck(layered(withBugs(...after), ...layers), { ...OPTIONS, baseline });
  const shown = report.problems.filter(({ failsRun }) => failsRun);
  const text = terminalReport(report, { colour: false, verbose: false, notes: [] });
  return { baseline, report, shown, requests: shown.map(({ failure }) => readRequest(failure.request)), text };
}

test('a new bug is shown by a case that was right, and those that were wrong already are only counted', async () => {
  const old = [holds('null'), holds('bool')];
  const { report, shown, requests, text } = await gateOf(old, [...old, holds('date')]);
  assert.deepEqual(
    requests.map((request) => [holds('date'), ...old].map((bug) => bug(request))),
    [[true, false, false]],
  );
  assert.deepEqual([shown[0].rule, report.changes.failOtherwise.length > 0], ['encode/type/date', true]);
  assert.match(text, /CHANGED .* failed before, and now fail in another way: law:/);
});

test('a generated case shrinks, though not into an old bug', async () => {
  const old = [holds('null')];
  const refusing = (request, next) => (holds('objectId')(request) ? thrown('Error') : next(request));
  const { requests } = await gateOf(old, old, refusing);
  assert.deepEqual(
    requests.map((each) => [holds('objectId')(each), old[0](each), sizeOf(each) < 100]),
    [[true, false, true]],
  );
});

test('it does not shrink where an old bug has the same symptom, nor where it is small', async () => {
  const refusing = (isMeant) => (request, next) => (isMeant(request) ? thrown('Error') : next(request));
  const shownWith = async (old, isNew) => {
    const baseline = updatedBaseline(await quickCheck(layered(withBugs(), refusing(old)), OPTIONS));
    const { problems } = await quickCheck(layered(withBugs(), refusing(old), refusing(isNew)), {
      ...OPTIONS,
      baseline,
    });
    return problems.filter(({ failsRun }) => failsRun).map(({ failure }) => readRequest(failure.request));
  };
  // No case of the baseline has the second half of each old bug, but shrinking would end there.
  const withTinyId = (request) => holds('regex')(request) || (holds('objectId')(request) && sizeOf(request) < 62);
  const shown = await shownWith(withTinyId, holds('objectId'));
  assert.deepEqual([shown.length > 0, shown.filter(withTinyId)], [true, []]);

  const hasTime = (isMeant) => (request) =>
    someValue(request.value, (each) => each.kind === 'date' && isMeant(each.value));
  const { requests } = await gateOf([holds('regex')], [holds('regex')], refusing(hasTime((time) => time < -5n)));
  assert.ok(OPTIONS.builtInVectors.some(({ request }) => isDeepStrictEqual(request.value, requests[0].value)));
});

test('it is seen only in the calls whose answers changed', async () => {
  const old = [(request) => request.via !== 'update' && holds('date')(request)];
  const { shown } = await gateOf(old, [...old, (request) => request.via === 'update' && holds('date')(request)]);
  assert.deepEqual(
    shown.map(({ rule, breaks }) => breaks[rule]),
    [['update']],
  );
});

test('where only a known bug has changed, that is shown, unless a fix explains it', async () => {
  const changed = await gateOf([holds('date')], [() => false, holds('date')]);
  assert.deepEqual(changed.requests.map(holds('date')), [true]);
  const fixed = await gateOf([holds('null'), holds('date')], [holds('null')]);
  assert.deepEqual(
    [fixed.report.verdict, fixed.shown, fixed.report.changes.failOtherwise.length > 0],
    ['fail', [], true],
  );
});

test('JUnit shows the new problem of a rule without the known one', async () => {
  const isBefore1970 = ({ value }) => someValue(value, (each) => each.kind === 'date' && each.value < 0n);
  const old = [(request) => holds('date')(request) && !isBefore1970(request)];
  const { report, shown } = await gateOf(old, [...old, isBefore1970]);
  const [, failure] = /<failure[^>]*>([^]*?)<\/failure>/.exec(junitReport([report]));
  assert.deepEqual([shown.length, failure.match(/^input/gm).length], [1, 1]);
});

test('a run that was saved without the baseline shows no known problem as new', async () => {
  const old = [holds('null')];
  const { baseline } = await gateOf(old, old);
  const { problems } = applyBaseline(await quickCheck(withBugs(...old, holds('date')), OPTIONS), baseline);
  const shown = problems.filter(({ failsRun }) => failsRun).map(({ failure }) => readRequest(failure.request));
  assert.deepEqual(shown.map(holds('date')), [true]);
});

test('a lost feature makes a seed draw other inputs, and the old bugs in those are not shown as new', async () => {
  const inSomeCases = ({ value }) => someValue(value, (each) => each.kind === 'int' && each.value % 97n === 13n);
  const { baseline } = await gateOf([inSomeCases], [inSomeCases]);
  const features = baseline.features.filter((name) => name !== 'update');
  const unlisted = { ...baseline, failures: { 'decode/type/date': { problems: [{ input: 'x' }] } } };
  const report = await quickCheck(declaring(withBugs(inSomeCases), { features }), { ...OPTIONS, baseline: unlisted });
  assert.deepEqual(
    [report.changes.nowWrong.length > 0, report.problems.filter(({ failsRun }) => failsRun)],
    [true, []],
  );
});
