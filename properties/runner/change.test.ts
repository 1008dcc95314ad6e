import assert from 'node:assert/strict';
import { test } from 'node:test';
import { junitReport } from '../../scripts/cli/formats/junit.js';
import { terminalReport } from '../../scripts/cli/formats/terminal.js';
import { declaring, quickCheck } from '../../scripts/dev/testing/reports.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readRequest, thrown } from '../../vectors/exchange.js';
import { array, NULL, someValue, stdClass, string } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { encoding, sizeOf } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { applyBaseline } from '../report/apply-baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { shrinkChange } from './change.js';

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

test('shrinking keeps the symptom, and leaves a case alone that is small, crashes, or has an old symptom', async () => {
  let answer = (message) => thrown('Error', message);
  const refusal = (message) => ({ answer: answer(message), mismatch: { isHarmless: true } });
  const ask = async (input) => {
    const [, date] = input.testCase.value.entries?.find(([, { kind }]) => kind === 'date') ?? [];
    return date && { ...refusal(`bad date ${date.value}`), input };
  };
  const shrunk = async (padding, ...oldMessages) => {
    const value = array([
      ['a', { kind: 'date', value: 77n }],
      ['b', string('x'.repeat(padding))],
    ]);
    const lead = await ask(markCase(encoding(value), { classes: BUILT_IN_CLASSES, avoided: new Set() }));
    const { input } = await shrinkChange(
      lead,
      { ask, mayFailOtherwise: () => false },
      { oldFailures: oldMessages.map(refusal) },
    );
    return [input.testCase.value.entries.length, input.testCase.value.entries[0][1].value];
  };
  assert.deepEqual(await shrunk(100, 'bad date 5'), [1, 77n]);
  assert.deepEqual(await shrunk(100, 'bad date 77'), [2, 77n]);
  assert.deepEqual(await shrunk(1, 'bad key'), [2, 77n]);
  answer = () => ({ kind: 'breakdown', cause: 'crash' });
  assert.deepEqual(await shrunk(100), [2, 77n]);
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
