import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cli, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { quickCheck, withLayers } from '../../scripts/dev/testing/reports.js';
import { packagePath } from '../../vectors/package-files.js';
import { int } from '../../vectors/value.js';
import { loadVectors } from '../../vectors/vector.js';
import { readOutcomes, writeOutcomes, WRONG } from '../gate/outcomes.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { at, layered, onDecoded } from '../mutants/mutant.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { loadBaseline, saveBaseline } from './baseline-file.js';
import { loadReport } from './report-file.js';

// These files are as each release wrote them, and are never regenerated. The reports of 0.2 to 0.4 are cut to two problems.
const stored = (release, name) => packagePath('properties', 'stored', 'testing', release, name);
const jsonOf = (path) => JSON.parse(readFileSync(path, 'utf8'));
const reasonsOf = ({ failures }) => Object.entries(failures).map(([rule, { reason }]) => [rule, reason]);

for (const release of ['0.1', '0.2', '0.3', '0.4', '0.5']) {
  test(`a baseline of ${release} opens with its reasons and its cases, and is valid in the newest format`, () => {
    const path = stored(release, 'ext-1.15.json');
    const [file, baseline] = [jsonOf(path), loadBaseline(path)];
    assert.deepEqual([baseline.format, baseline.suite, baseline.features], [5, `${release}.0`, file.features]);
    assert.deepEqual(reasonsOf(baseline), reasonsOf(file));
    const inEntries = Object.values(file.failures).flatMap(
      ({ vectors, answers = {} }) => vectors ?? Object.keys(answers),
    );
    const cases = new Set([...inEntries, ...readOutcomes(file.outcomes).keys()]);
    assert.deepEqual(new Set(readOutcomes(baseline.outcomes).keys()), cases);
    const copy = join(tempFolder(), 'copy.json');
    saveBaseline(copy, baseline);
    assert.deepEqual(loadBaseline(copy), JSON.parse(JSON.stringify(baseline)));
  });

  test(`a report of ${release} opens with its verdict and its failures, in every format`, async () => {
    const [path, folder] = [stored(release, 'report.json'), tempFolder()];
    const file = jsonOf(path);
    const flags = ['json', 'junit', 'markdown', 'html', 'badge'].flatMap((name) => [`--${name}`, join(folder, name)]);
    const { code, stdout } = await cli(['report', path, '--verbose', ...flags]);
    assert.equal(code, file.verdict === 'pass' ? 0 : 1);
    assert.equal(readFileSync(join(folder, 'junit'), 'utf8').includes('<failure'), code === 1);
    const failures = (file.problems ?? file.rules).flatMap(({ failure }) => failure ?? []);
    assert.ok(failures.length > 0 && failures.every(({ input }) => stdout.includes(input)));
    const again = loadReport(join(folder, 'json'));
    assert.deepEqual(
      [again.format, again.rules, again.problems.map(({ failure }) => failure)],
      [2, file.rules, failures],
    );
  });
}

test('what the verdict read among the problems becomes fields of its own', () => {
  const fieldsOf = (release, name) => {
    const { crashes, keptCrashes, dependsOnOrder } = loadBaseline(stored(release, name));
    return [crashes, keptCrashes, dependsOnOrder];
  };
  for (const [release, crashes] of Object.entries({ 0.2: 4, 0.3: 4, 0.4: 8 }))
    assert.deepEqual(fieldsOf(release, 'ext-1.15.json'), [crashes, undefined, undefined], release);
  assert.deepEqual(fieldsOf('0.5', 'ext-1.15.json'), [undefined, 8, undefined]);
  assert.deepEqual(fieldsOf('0.5', 'port.json'), [undefined, undefined, true]);
});

test('a report of 0.5 gates and updates, and one without the outcomes of its cases is refused for that', async () => {
  const path = tempFile('b.json', jsonOf(stored('0.5', 'bson.json')));
  const gate = (release, ...flags) => cli(['report', stored(release, 'report.json'), '--baseline', path, ...flags]);
  for (const flags of [[], ['--update-baseline']]) {
    const { code, stderr } = await gate('0.4', ...flags);
    assert.deepEqual([code, /lacks the outcomes of its cases/.test(stderr), jsonOf(path).format], [2, true, 4]);
  }
  assert.deepEqual([(await gate('0.5')).code, (await gate('0.5', '--update-baseline')).code], [0, 0]);
  assert.deepEqual(jsonOf(path).outcomes, jsonOf(stored('0.5', 'bson.json')).outcomes);
});

test('a report of a gate that let a newer case pass still shows as passing', async () => {
  const file = jsonOf(stored('0.3', 'report.json'));
  const problems = file.problems.map((problem) => ({ ...problem, baseline: { status: 'newer' } }));
  const rules = file.rules.map((rule) =>
    rule.failure ? { ...rule, status: 'fail', baseline: { excuse: 'upgrade' } } : rule,
  );
  const { code, stdout } = await cli(['report', tempFile('r.json', { ...file, problems, rules }), '--junit', '-']);
  assert.deepEqual([code, stdout.includes('<failure'), stdout.includes('newer than the baseline')], [0, false, true]);
});

test('an old baseline has no line for a generated case, so that is expected to be right', async () => {
  const offByOne = onDecoded(
    ({ kind, value }) => kind === 'int' && value > 1000n && value % 7n === 3n && int(value - 1n),
  );
  const { features } = await withLayers().start([]);
  const problems = [{ input: 'x', needs: ['decode/default/root'] }];
  const file = { format: 3, edition: 4, features, failures: { 'decode/default/root': { problems } } };
  const options = { builtInVectors: [], laws: LAWS.filter(({ id }) => id.endsWith('/documents')), runs: 100 };
  const report = await quickCheck(withLayers(offByOne), {
    ...options,
    baseline: loadBaseline(tempFile('b.json', file)),
  });
  assert.equal(report.verdict, 'fail');
  const { stdout } = await cli(['report', tempFile('r.json', report)]);
  assert.match(stdout, /Version 0\.4\.0 of this suite wrote the baseline.*--update-baseline.*\nFAIL: .*\n$/);
});

test('vector files of 0.1 open, and so does one with "since"', () => {
  assert.equal(loadVectors([stored('0.1', 'saved')]).vectors.length, 4);
  const file = jsonOf(stored('0.1', 'vectors.json'));
  const { vectors } = loadVectors([stored('0.1', 'vectors.json')]);
  assert.deepEqual(
    vectors.map(({ id }) => id),
    ['saved/encode/key/integer-order'],
  );
  const withSince = tempFile('v.json', { ...file, vectors: [{ ...file.vectors[0], since: 3 }] });
  assert.deepEqual(loadVectors([withSince]).vectors, vectors);
});

const [MERGED, HEIR] = ['encode/bulk/any-refusal', 'encode/bulk/nothing-queued'];

test('a baseline that names a merged rule keeps its reasons, problems and lines, and one update renews it', async () => {
  const id = `${MERGED}/hint via updateHint`;
  const [first, second] = [{ input: 'a', case: id }, { input: 'b' }];
  const failures = { [MERGED]: { reason: 'One.', problems: [first] }, [HEIR]: { reason: 'Two.', problems: [second] } };
  const { features } = await referenceDriver().start([]);
  const outcomes = writeOutcomes(new Map([[id, WRONG]]));
  const baseline = loadBaseline(
    tempFile('b.json', { format: 4, edition: 5, features, only: [MERGED], failures, outcomes }),
  );
  assert.deepEqual(baseline.failures, { [HEIR]: { reason: 'One. Two.', problems: [first, second] } });
  assert.deepEqual(baseline.outcomes, outcomes);

  const staysQueued = at('updateHint', async (request, next) => ({ ...(await next(request)), queued: 1 }));
  const report = await quickCheck(layered(referenceDriver(), staysQueued), { runs: 0, only: baseline.only });
  assert.deepEqual(reasonsOf(updatedBaseline(report, baseline)), [[HEIR, 'One. Two.']]);
});

test('a vector file and a report that name a merged rule open', async () => {
  const file = jsonOf(stored('0.1', 'vectors.json'));
  const { vectors } = loadVectors([tempFile('v.json', { ...file, vectors: [{ ...file.vectors[0], rule: MERGED }] })]);
  assert.equal(vectors[0].rule, HEIR);

  const text = readFileSync(stored('0.5', 'report.json'), 'utf8').replaceAll('encode/key/integer-order', MERGED);
  const report = JSON.parse(text);
  const { code, stdout } = await cli(['report', tempFile('r.json', report), '--verbose']);
  assert.deepEqual([report.only, code, stdout.includes(report.problems[0].failure.input)], [[MERGED], 0, true]);
});
