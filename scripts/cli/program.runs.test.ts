import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { RULES } from '../../vectors/rules.js';
import { cli, tempFile, tempFolder } from '../dev/testing/cli.js';

const BSON = ['check', '--bson', '--runs', '0'];
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

test("the adapter answers the protocol's own example", async () => {
  const { stdout } = await cli(['adapter'], {
    input: [
      '{"id":0,"op":"start","protocol":1,"classes":[]}\n\n',
      '{"id":1,"op":"encode","value":{"$array":[["foo",42]]},"unknown":1}\n',
      '{"id":2,"op":"decode","bson":"0e00000010666f6f002a00000000","typeMap":{"$array":[["root","array"]]}}\n',
      '{"id":3,"op":"dance"}\n',
    ],
  });
  const [start, ...answers] = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual([start.protocol, start.name, start.int64], [1, 'reference', 'int']);
  assert.deepEqual(answers.slice(0, 2), [
    { id: 1, bson: '0e00000010666f6f002a00000000' },
    { id: 2, value: { $array: [['foo', 42]] } },
  ]);
  assert.match(answers[2].skip, /"encode" or "decode"/);
});

test('a mistake on the command line is named, with exit code 2', async () => {
  for (const [args, message] of [
    [['chekc'], /Did you mean check/],
    [['check', '--runs', 'many'], /whole number/],
    [['check', '--seed', '1.5'], /integer, or "random"/],
    [['check', '--duration', 'soon'], /30s/],
    [['check', '--timeout', '0'], /milliseconds/],
    [['check', '--shard', '5/4'], /I from 1 to N/],
    [['check', '--only', 'encode/aray/packed'], /matches no rule\. Did you mean encode\/array\/packed\?/],
    [['check', '--only', 'pclass'], /Did you mean .*pclass/],
    [['check', '--entry', 'cursors'], /Give one of function, document/],
    [['check', '--coverage', 'lcov.info'], /goes with --php --bootstrap/],
    [['check', '--php', '--bootstrap', 'x.php', '--coverage', '-'], /--coverage takes the name of a file/],
    [['check', '--php', 'php | cat'], /no shell syntax/],
    [['check', '--save-failures', tempFile('failures', '')], /cannot write .*not a folder/],
    [['check', '--bootstrap', 'x.php'], /goes with --php/],
    [['check', '--php', '--', 'adapter'], /one of --php/],
    [['check', '--php', '/no/php'], /apt-get install php-cli php-mongodb/],
    [['check', '--php', '--bootstrap', 'none.php'], /cannot read none\.php/],
    [
      ['check', '--php', '--bootstrap', tempFile('b.php', Buffer.from('\ufeff<?php', 'utf16le'))],
      /b\.php is saved as UTF-16/,
    ],
    [['check', '--update-baseline'], /needs --baseline/],
    [['check', '--baseline', 'none.json'], /add --update-baseline/],
    [['check', '--baseline', '/dev/zero'], /larger than 256 MiB/],
    [
      ['check', '--baseline', tempFile('b.json', '{\n<<<<<<< HEAD\n=======\n>>>>>>> fix\n}')],
      /merge conflict at line 2\. Keep either side.*--update-baseline/,
    ],
    [['check', '--json', tempFolder()], /not a file/],
    [['check', '--json', '-', '--html', '-'], /two purposes/],
    [['explain', 'encode/array/pakced'], /Did you mean encode\/array\/packed\?/],
    [['report', tempFile('r.json', { format: 1 })], /r\.json: not a valid report file/],
    [['report', tempFile('r.json', { format: 3 })], /format 3/],
  ]) {
    const { code, stderr } = await cli(args);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});

test('explain shows an example by a call that gives its result', async () => {
  assert.match((await cli(['explain', 'decode/element/absent'])).stdout, /->get\(.*\n.*throws RuntimeException/);
  assert.match((await cli(['explain', 'decode/cursor/keys'])).stdout, /the keys of a cursor over .*\n +=> \[0, 1\]/);
  assert.match((await cli(['explain', 'encode/filter/document'])).stdout, /new Query\(\[1\]\)/);
  assert.match((await cli(['explain', 'encode/bulk/nothing-queued'])).stdout, /\$bulk->insert\(/);
});

test('rules lists them all, and explain shows sentence, source and examples', async () => {
  assert.equal((await cli(['rules'])).stdout.match(/ (must|should) {2}/g).length, RULES.length);
  assert.deepEqual(
    JSON.parse((await cli(['rules', '--json', 'encode/enum'])).stdout).map(({ id }) => id),
    ['encode/enum/backed', 'encode/enum/not-backed', 'encode/enum/hook'],
  );
  const { stdout } = await cli(['explain', 'encode/array/reordered']);
  assert.match(
    stdout,
    /in another order is a document[^]*Source: manual[^]*\[1 => 9, 0 => 10\].*\n {2}=> \{"x": \{"1": 9, "0": 10\}\}/,
  );
});

test('a failure shows its rule, input, expected, actual and replay; must comes first and the verdict last', async () => {
  const { code, stdout } = await cli(BSON);
  assert.equal(code, 1);
  assert.match(
    stdout,
    /rule +Integer keys keep.*\n +input +fromPHP\(\['a' => null, 0 => null\]\)\n +expected +\{"a": null, "0": null\}\n +actual +\{"0": null, "a": null\}/,
  );
  const [, overview, index, ...inFull] = stdout.split('\n\n');
  assert.match(overview, /^Found 10 problems \(6 failures and 4 warnings\)\./);
  assert.match(index, /^( +\d+\. FAIL \S+: .*\n)+/);
  assert.match(
    index,
    /encode\/key\/integer-order: fromPHP\(.*\) gives the keys \["0", "a"\] instead of the keys \["a", "0"\]/,
  );
  assert.equal(inFull.filter((text) => /^(FAIL|WARN) /.test(text)).length, 10);
  assert.match(
    stdout,
    /\nFAIL: bson .* has 10 problems \(6 failures and 4 warnings\)\. \d+ of \d+ rules could be checked\.\n$/,
  );
  for (const [, replay] of [...stdout.matchAll(/replay +npx php-bson-conformance (.*)/g)].slice(-2)) {
    const again = await cli(replay.split(' '));
    assert.deepEqual([again.code, again.stdout.includes(replay)], [1, true]);
  }
});

test('colour is for a terminal only, and not under NO_COLOR', async () => {
  const hasColour = async (options) => (await cli([...BSON, '--only', 'encode/key'], options)).stdout.includes('\x1b[');
  assert.deepEqual(
    [await hasColour({ isTTY: true }), await hasColour({}), await hasColour({ isTTY: true, env: { NO_COLOR: '1' } })],
    [true, false, false],
  );
});

test('a baseline is written, gates, keeps its reasons, and reads the same as Windows saves it', async () => {
  const path = join(tempFolder(), 'new', 'baseline.json');
  const gate = (...flags) => cli([...BSON, '--strict', '--baseline', path, ...flags]);
  assert.equal((await gate('--update-baseline')).code, 0);
  const edited = readFileSync(path, 'utf8').replace('"reason": ""', '"reason": "naïve"');
  writeFileSync(path, `\ufeff${edited.replaceAll('\n', '\r\n')}`);
  const { code, stdout } = await gate();
  assert.deepEqual([code, /FAIL|WARN/.test(stdout), /known to fail/.test(stdout)], [0, false, true]);
  assert.equal((await gate('--update-baseline')).code, 0);
  assert.equal(readFileSync(path, 'utf8'), edited);

  const fixed = await cli(['check', '--runs', '0', '--baseline', path]);
  assert.deepEqual([fixed.code, /NOW PASSES/.test(fixed.stdout)], [1, true]);
  assert.equal(
    (await cli(['check', '--runs', '0', '--only', 'encode', '--baseline', path, '--update-baseline'])).code,
    0,
  );
  assert.deepEqual(readJson(path).failures, JSON.parse(edited).failures);
});

test('saved failures are vectors that fail again, and that the reference passes', async () => {
  const folder = join(tempFolder(), 'failures');
  await cli([...BSON, '--save-failures', folder]);
  const names = readdirSync(folder);
  assert.ok(names.includes('encode-key-integer-order.json') && names.includes('encode-key-integer-order.php'));
  assert.ok(existsSync(join(folder, 'phpt', 'encode-key-integer-order.phpt')));
  assert.equal((await cli(['check', '--strict', '--runs', '0', '--vectors', folder])).code, 0);
  const { rules } = JSON.parse((await cli([...BSON, '--vectors', folder, '--json', '-'])).stdout);
  assert.ok(
    rules
      .find(({ id }) => id === 'encode/key/integer-order')
      .failure.failingVectors.includes('user:saved/encode/key/integer-order'),
  );
});

test("a user's vectors run with their own classes", async () => {
  const file = (bson) =>
    tempFile('mine.json', {
      format: 1,
      classes: [{ name: 'App\\Money', implements: ['Serializable'] }],
      vectors: [{ id: 'money', op: 'encode', value: { $object: 'App\\Money', data: [] }, expect: { bson } }],
    });
  const run = (bson) => cli(['check', '--runs', '0', '--only', 'user/vector', '--vectors', file(bson)]);
  assert.equal((await run('0500000000')).code, 0);
  const { code, stdout } = await run('080000000a610000');
  assert.deepEqual([code, /FAIL user\/vector[^]*user vector money[^]*--vectors /.test(stdout)], [1, true]);
});

test('report merges shards into the whole run, and sets implementations side by side', async () => {
  const [one, two, whole, merged, reference] = ['1', '2', 'whole', 'merged', 'reference'].map((name) =>
    join(tempFolder(), `${name}.json`),
  );
  const run = ['check', '--bson', '--runs', '30'];
  await cli([...run, '--shard', '1/2', '--json', one]);
  await cli([...run, '--shard', '2/2', '--json', two]);
  await cli([...run, '--json', whole]);
  assert.equal((await cli(['report', two, one, '--json', merged])).code, 1);
  // A shard may keep a form of a problem for which the whole run had met another first.
  const formsOf = (path) => readJson(path).problems.map(({ stored }) => stored.input);
  const butTheForms = (path) => JSON.stringify(readJson(path), (key, value) => (key === 'stored' ? undefined : value));
  assert.equal(butTheForms(merged) === butTheForms(whole), true);
  assert.deepEqual(
    formsOf(whole).filter((form) => !formsOf(merged).includes(form)),
    [],
  );

  await cli(['check', '--runs', '0', '--json', reference]);
  const { code, stdout } = await cli(['report', merged, reference]);
  assert.match(stdout, /^rule +level +bson \S+ +reference \S+\n/);
  assert.match(stdout, /^decode\/key\/integer-order +must +fail +pass$/m);
  assert.equal(code, 0);
  assert.equal((await cli(['report', one, reference, '--json', '-'])).code, 2);
});

test('a run that judges nothing exits with 2 and writes no baseline', async () => {
  const path = join(tempFolder(), 'baseline.json');
  const { code, stdout } = await cli([
    ...BSON,
    '--only',
    'encode/persistable',
    '--baseline',
    path,
    '--update-baseline',
  ]);
  assert.deepEqual([code, /NO VERDICT/.test(stdout), existsSync(path)], [2, true, false]);
});

test('no file serves two purposes, however its path is written', async () => {
  const baseline = tempFile('b.json', { format: 4, failures: {} });
  const folder = dirname(baseline);
  symlinkSync(folder, join(folder, 'link'));
  for (const args of [
    ['--baseline', baseline, '--json', `${folder}/./b.json`],
    ['--baseline', baseline, '--html', `${folder}/link/b.json`],
    ['--baseline', `${folder}/new.json`, '--update-baseline', '--json', `${folder}/link/new.json`],
    ['--vectors', baseline, '--junit', `${folder}/link/b.json`],
  ]) {
    const { code, stderr } = await cli([...BSON, ...args]);
    assert.deepEqual([code, /given for two purposes/.test(stderr)], [2, true], stderr);
  }
  assert.deepEqual(readJson(baseline), { format: 4, failures: {} });
});

test('a gate says when it left out the vectors of its baseline, and saves only what is new', async () => {
  const [path, known, saved] = ['baseline.json', 'known', 'saved'].map((name) => join(tempFolder(), name));
  const run = (...flags) => cli([...BSON, '--only', 'encode/key', ...flags]);
  await run('--save-failures', known);
  await run('--vectors', known, '--baseline', path, '--update-baseline');
  const { code, stdout } = await run('--baseline', path, '--save-failures', saved);
  assert.match(stdout, /Saved 0 new problems[^]*\nPASS: .* had --vectors, and this one left those cases out\./);
  assert.deepEqual([code, readdirSync(saved)], [0, []]);
  assert.match(
    (await run('--vectors', join(known, 'encode-key-integer-order.json'), '--baseline', path)).stdout,
    /had other --vectors/,
  );
  assert.doesNotMatch((await run('--vectors', known, '--baseline', path)).stdout, /left/);
});

test('shards beside another run are refused, and not taken for a comparison', async () => {
  const folder = tempFolder();
  const saved = async (name, ...flags) => {
    await cli([...BSON, '--only', 'encode/key', '--json', join(folder, name), ...flags]);
    return join(folder, name);
  };
  const shards = [await saved('1', '--shard', '1/2'), await saved('2', '--shard', '2/2')];
  assert.equal((await cli(['report', ...shards])).code, 1);
  for (const [other, message] of [
    [await saved('merged'), /also a whole run in .*merged\./],
    [await saved('other', '--shard', '1/1'), /the shards of 2 runs/],
  ]) {
    const { code, stderr } = await cli(['report', ...shards, other]);
    assert.deepEqual([code, message.test(stderr)], [2, true], stderr);
  }
});

test('an update says what it changed', async () => {
  const path = join(tempFolder(), 'baseline.json');
  const update = async () =>
    (await cli([...BSON, '--only', 'encode/key', '--baseline', path, '--update-baseline'])).stdout;
  const [, count] = /Wrote (\d+) problems/.exec(await update());
  const { failures, outcomes, ...rest } = readJson(path);
  const { 'encode/key/integer-order': gone, ...others } = failures;
  const first = 'encode/key/order/id-last';
  const problems = [{ input: 'fromPHP([1])', case: first }];
  const unseen = { reason: 'why', problems: [{ input: 'fromPHP([2])', case: 'law:packed-arrays#1 via function' }] };
  const edited = { ...outcomes, [first]: '00000000: plain, in a list' };
  writeFileSync(
    path,
    JSON.stringify({
      ...rest,
      failures: { ...others, 'encode/int/integer': { problems }, 'decode/type/date': unseen },
      outcomes: edited,
    }),
  );
  assert.match(
    await update(),
    new RegExp(
      `: 1 fixed, 1 new, ${count - gone.problems.length} remain, 1 not seen again.\n  fixed: encode/int/integer\n  new: encode/key/integer-order\n` +
        `  not seen again, .*: decode/type/date\n  cases: 2 are now right, 0 .*\n  reasons without a problem, .*: decode/type/date\n`,
    ),
  );
});

test('shards of different runs are refused, and not compared', async () => {
  const files = [1, 2].map((index) => join(tempFolder(), `${index}.json`));
  for (const [place, file] of files.entries())
    await cli([...BSON, '--only', 'encode/key', '--shard', `${place + 1}/2`, '--seed', `${place + 7}`, '--json', file]);
  const { code, stderr } = await cli(['report', ...files]);
  assert.deepEqual(
    [code, stderr],
    [2, 'error: these shards are not of one run: one had --seed 7, and another --seed 8\n'],
  );
});

test('a check of the reference ends with what to try next', async () => {
  const lastLine = async (args, env) =>
    (await cli([...args, '--only', 'encode/int'], { env })).stdout.trimEnd().split('\n').at(-1);
  assert.match(
    await lastLine(['check', '--runs', '0'], { npm_lifecycle_event: 'start' }),
    /"npm start -- --bson".*"npm start -- --php"/,
  );
  assert.match(await lastLine(['check', '--runs', '0']), /"npx php-bson-conformance check --bson"/);
  assert.match(await lastLine(BSON), /^(PASS|FAIL): /);
});
