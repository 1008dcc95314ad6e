import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { cli, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs } from '../../scripts/dev/testing/needs.js';
import { schemaViolation } from '../../vectors/files/schema.js';
import { heldToBaseline, loadClassesBaseline, saveClassesBaseline, updatedBaseline } from './baseline.js';
import { classes, entity, folderOf, holding } from './testing/entities.js';
import { verdictOf } from './verdict.js';

const [{ binary, version }] = EXTENSIONS;
const needsPhp = needs(version !== '', 'PHP with ext-mongodb');

const FOLDER = tempFolder();
const WHOLE = { paths: [FOLDER], seed: 1, runs: 100 };
const NARROWED = { ...WHOLE, paths: [join(FOLDER, 'part')] };

const problem = fc.record({
  level: fc.constantFrom('fail', 'doubt', 'warn'),
  law: fc.constantFrom('readable', 'same-state'),
  property: fc.constantFrom(undefined, 'a', 'b'),
  cause: fc.constantFrom('one', 'two'),
});
const result = fc
  .tuple(fc.array(problem, { maxLength: 2 }), fc.constantFrom('whole', 'whole', 'short', 'skipped'))
  .map(([problems, extent]) => {
    if (extent === 'skipped') return { problems: [], reason: 'Why.', isSkipped: true };
    return {
      problems,
      reason: extent === 'short' || problems.some(({ level }) => level === 'doubt') ? 'Why.' : undefined,
    };
  });
const report = fc.tuple(fc.array(result, { maxLength: 3 }), fc.boolean()).map(([results, strict]) => ({
  strict,
  classes: [{ problems: [] }, ...results].map((each, index) => ({ ...each, name: `C${index}` })),
}));

/** What a reader would find wrong or unknown in a report. */
const troublesOf = ({ classes: all }) =>
  all.flatMap(({ name, problems, reason, isSkipped }) => [
    ...problems
      .filter(({ level }) => level !== 'doubt')
      .map(({ level, law, property }) => `${name} ${level} ${law} ${property}`),
    ...(reason && !isSkipped ? [`${name} unknown`] : []),
  ]);
const baselineOf = (run) => updatedBaseline(run, { known: [] }, WHOLE);
const holds = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 500 });

test('without a baseline, a failure gives 1, and doubt gives 2 and never 0', () =>
  holds(report, (run) => {
    const has = (word) => troublesOf(run).some((text) => text.includes(word));
    const isWrong = has(' fail ') || (run.strict && has(' warn '));
    assert.equal(verdictOf(run), isWrong ? 'fail' : has(' unknown') ? 'inconclusive' : 'pass');
  }));

test('a run passes on its own baseline, however it is narrowed', () =>
  holds(report, fc.nat(3), (run, count) => {
    const part = { ...run, classes: run.classes.slice(0, 1 + count) };
    assert.equal(heldToBaseline(run, baselineOf(run), WHOLE).verdict, 'pass');
    assert.equal(heldToBaseline(part, baselineOf(run), NARROWED).verdict, 'pass');
    assert.deepEqual(new Set(updatedBaseline(part, baselineOf(run), NARROWED).known), new Set(baselineOf(run).known));
  }));

test('a gate passes only if nothing is new, and nothing is gone from a class that was wholly checked', () =>
  holds(report, report, (then, now) => {
    const isOpen = (text) =>
      !text.endsWith('unknown') && now.classes.some(({ name, reason }) => reason && text.startsWith(name));
    const isNew = troublesOf(now).some((text) => !troublesOf(then).includes(text));
    const isGone = troublesOf(then).some((text) => !troublesOf(now).includes(text) && !isOpen(text));
    assert.equal(heldToBaseline(now, baselineOf(then), WHOLE).verdict === 'pass', !isNew && !isGone);
  }));

test('an update makes the gate pass, and drops a reason only with a line that is gone', () =>
  holds(report, report, (then, now) => {
    const old = baselineOf(then);
    old.known = old.known.map((line, index) => ({ ...line, reason: `reason ${index}` }));
    const file = join(FOLDER, 'baseline.json');
    saveClassesBaseline(file, updatedBaseline(now, old, WHOLE));
    const updated = loadClassesBaseline(file);
    const reasons = (lines) => lines.flatMap(({ reason }) => reason || []);
    assert.equal(heldToBaseline(now, updated, WHOLE).verdict, 'pass');
    assert.deepEqual(
      reasons([...updated.known, ...heldToBaseline(now, old, WHOLE).baseline.gone]).sort(),
      reasons(old.known).sort(),
    );
  }));

test('a team begins with the problems that it has, and the gate shows what changes', needsPhp, async () => {
  const loses = holding('int', { write: 'abs($this->a)' });
  const folder = folderOf({ Loses: loses, Sound: holding('int'), Unbuilt: holding('\\PDO') });
  const file = join(folder, 'baseline.json');
  const run = (...flags) => classes(folder, '--php', binary, '--baseline', file, ...flags);
  const become = (name, code) =>
    writeFileSync(join(folder, `${name}.php`), readFileSync(join(folderOf({ [name]: code }), `${name}.php`)));

  assert.equal((await run('--update-baseline')).code, 0);
  const first = readFileSync(file, 'utf8');
  assert.equal(
    first,
    `{
  "format": 1,
  "paths": [ "." ],
  "seed": 1,
  "runs": 100,
  "known": [
    { "class": "Loses\\\\Entity", "property": "a", "law": "same-state", "reason": "" },
    { "class": "Unbuilt\\\\Entity", "isNotChecked": true, "reason": "" }
  ]
}
`,
  );
  writeFileSync(file, `\ufeff${first.replace('""', '"No count is negative."').replaceAll('\n', '\r\n')}`);
  const [green, few] = await Promise.all([run(), run('--runs', '1')]);
  assert.deepEqual([green.code, few.code, schemaViolation('classes', green.report)], [0, 0, undefined]);
  assert.doesNotMatch(green.stdout, /^FAIL/m);
  assert.match(few.stdout, /can't show that a problem is gone/);

  become('Sound', entity('private bool $isNew = true;', '', '$this->isNew = false;'));
  rmSync(join(folder, 'Unbuilt.php'));
  const junit = join(tempFolder(), 'junit.xml');
  const red = await run('--junit', junit);
  assert.equal(red.code, 1);
  assert.match(red.stdout, /^WARN Sound[^]*no longer holds: Unbuilt\\Entity is not checked.*\n.* 1 new and 1 gone/m);
  assert.match(readFileSync(junit, 'utf8'), /tests="3" failures="2" errors="0" skipped="1"/);
  assert.match((await run('--update-baseline')).stdout, /1 gone, 1 new, 1 remain/);
  assert.deepEqual(
    loadClassesBaseline(file).known.map(({ reason }) => reason),
    ['No count is negative.', ''],
  );
});

test('a baseline that is missing, damaged or of another kind is refused, and left as it is', async () => {
  const folder = folderOf({ Sound: holding('int') });
  const valid = JSON.stringify({ format: 1, seed: 1, known: [] });
  for (const [text, message, ...flags] of [
    [valid.replace('1', '2'), /upgrade php-bson-conformance/],
    [valid.replace('[]', '[{"class": "A", "law": "same"}]'), /at \/known\/0\/law: must be one of/],
    [valid.replace('[]', '[{"class": "A"}]'), /at \/known\/0: must have required property 'law'/],
    [valid.replace('[]', '[\n<<<<<<< HEAD\n=======\n>>>>>>> other\n]'), /merge conflict at line 2/],
    [JSON.stringify({ format: 4, failures: {} }), /a baseline of the check command/],
    [valid, /written with --seed 1 --runs 100/, '--seed', '2'],
  ]) {
    const file = tempFile('baseline.json', text);
    const { code, stderr } = await cli(['classes', folder, '--baseline', file, '--update-baseline', ...flags]);
    assert.match(stderr, message);
    assert.deepEqual([code, readFileSync(file, 'utf8')], [2, text]);
  }
  assert.match(
    (await cli(['classes', folder, '--baseline', join(folder, 'none.json')])).stderr,
    /add --update-baseline/,
  );
  assert.match(
    (await cli(['check', '--baseline', tempFile('b.json', valid)])).stderr,
    /baseline of the classes command/,
  );
});
