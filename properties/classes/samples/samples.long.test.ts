import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { MAIN, tempFolder, TSX } from '../../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs } from '../../../scripts/dev/testing/needs.js';
import { schemaViolation } from '../../../vectors/files/schema.js';
import { packagePath } from '../../../vectors/package-files.js';
import { classes, entity, folderOf, holding } from '../testing/entities.js';
import { breachesOf, documentsIn, filesIn, samplesOf } from '../testing/stored.js';

const [{ binary, version }] = EXTENSIONS;
const PHP = ['--php', binary];
const WITH_PHP = needs(version !== '', 'PHP with ext-mongodb');
const gate = (folder, samples, ...flags) => classes(folder, ...PHP, '--runs', '5', '--samples', samples, ...flags);

const COUNTRIES = Array.from({ length: 120 }, (_, at) => `C${at}`);
const SHOP = {
  Types: holding('int|float|string|bool|null'),
  Countries: `enum Country: int { ${COUNTRIES.map((name, at) => `case ${name} = ${at};`).join(' ')} }\n${holding('Country', { read: "Country::from($data['a'])" })}`,
  Words: entity(
    "private string $a = 'new'; public function pay(): void { $this->a = 'paid'; }",
    "'a' => $this->a",
    "$this->a = $data['a'];",
  ),
  Optional: entity(
    'public ?int $a = null;',
    "return $this->a === null ? [] : ['a' => $this->a];",
    "$this->a = $data['a'] ?? null;",
  ),
  Keyed: entity(
    '/** @var array<string, int> */ private array $map = []; public function add(string $key): void { $key === "" or $this->map[$key] = 1; }',
    "'map' => (object) $this->map",
    "$this->map = (array) $data['map'];",
  ),
  Shaped: holding('array', {
    doc: 'array{sku: non-empty-string, note?: non-empty-string}',
    read: "(array) $data['a']",
  }),
  Fresh: entity(
    'private ObjectId $id; public function __construct() { $this->id = new ObjectId(); }',
    "'_id' => $this->id, 'at' => new UTCDateTime(), 'day' => date('Y-m-d'), 'second' => time(), 'token' => uniqid()",
    "$this->id = $data['_id'];",
  ),
  Held: holding('?bool', { name: 'Part' }) + holding('Part'),
};

test('samples have each field with each of its types, and an update changes nothing', WITH_PHP, async () => {
  const folder = folderOf(SHOP);
  const samples = await samplesOf(folder, ...PHP);
  const valuesOf = (name) => documentsIn(samples, `${name}\\Entity`).map(({ a }) => a);
  const kindOf = (value) =>
    value && typeof value === 'object'
      ? Object.keys(value).join()
      : value === 'foo'
        ? 'text'
        : typeof value === 'number'
          ? 'int'
          : value;
  assert.deepEqual(
    new Set(valuesOf('Types').map(kindOf)),
    new Set([null, true, false, '', 'text', 'int', '$numberLong', '$numberDouble']),
  );
  assert.deepEqual(
    valuesOf('Countries').sort((a, b) => a - b),
    [...COUNTRIES.keys()],
  );
  assert.deepEqual(valuesOf('Words').sort(), ['new', 'paid']);
  assert.ok(valuesOf('Optional').includes(undefined));
  assert.deepEqual(
    documentsIn(samples, 'Keyed\\Entity')
      .map(({ map }) => Object.keys(map).length)
      .sort(),
    [0, 1],
  );
  assert.deepEqual(valuesOf('Shaped').map(kindOf).sort(), ['sku', 'sku,note']);
  assert.deepEqual(
    [valuesOf('Fresh').length, valuesOf('Held').length, documentsIn(samples, 'Held\\Part').length],
    [1, 1, 3],
  );

  const stateOf = () =>
    Object.entries(filesIn(samples)).map(([name, text]) => [name, text, statSync(join(samples, name)).ino]);
  const before = stateOf();
  const again = await gate(folder, samples, '--update-samples', '--seed', '7');
  assert.deepEqual([again.code, again.report.samples.added, stateOf()], [0, [], before], again.stdout);
  assert.equal(schemaViolation('classes', again.report), undefined);
});

test('a run fails for what has no sample, and an update adds only that', WITH_PHP, async () => {
  const samples = await samplesOf(folderOf({ App: holding('bool') }), ...PHP);
  const old = documentsIn(samples, 'App\\Entity');
  const today = folderOf({ App: holding('?bool') + holding('bool', { name: 'Other' }) });
  const baseline = ['--baseline', join(tempFolder(), 'baseline.json'), '--update-baseline'];
  const red = await gate(today, samples, ...baseline, '--junit', '-');
  assert.deepEqual([red.code, red.report.classes.map(({ status }) => status)], [1, ['pass', 'pass']]);
  assert.match(
    red.stderr,
    /No sample of App\\Entity has "a" as null\.\nApp\\Other has no samples\.\n[^]*Run with --update-samples/,
  );
  assert.match(red.stdout, /<failure [^>]*>No sample of/);
  assert.deepEqual(documentsIn(samples, 'App\\Entity'), old);

  const updated = await gate(today, samples, '--update-samples');
  assert.equal(updated.code, 0, updated.stdout);
  assert.match(updated.stdout, /Added 1 sample to .*App\.Entity\.json/);
  const now = documentsIn(samples, 'App\\Entity');
  assert.deepEqual([now.slice(0, -1), now.at(-1).a], [old, null]);
});

test('a run on fewer files asks for no other samples', WITH_PHP, async () => {
  const folder = folderOf({ Parts: holding('int|bool|null'), App: holding('\\Parts\\Entity') });
  const bootstrap = ['--bootstrap', join(folder, 'Parts.php')];
  const run = await gate(join(folder, 'App.php'), await samplesOf(folder, ...PHP), ...bootstrap);
  assert.equal(run.code, 0, run.stdout);
});

test('a bug that the round trips show is shown once, and its documents are sampled', WITH_PHP, async () => {
  const read = "if (isset($data['a'])) { $this->a = $data['a']; }";
  const code = entity('public function __construct(private ?int $a) {}', "'a' => $this->a", read);
  const folder = folderOf({ App: code });
  const samples = await samplesOf(folder, ...PHP);
  assert.ok(documentsIn(samples, 'App\\Entity').some(({ a }) => a === null));
  const run = await classes(folder, ...PHP, '--samples', samples);
  assert.deepEqual(
    run.of('App\\Entity').problems.map(({ law }) => law),
    ['same-state'],
  );
  const held = folderOf({ App: holding('Part', { name: 'Holder' }) + code.replace('Entity', 'Part') });
  assert.deepEqual(breachesOf(await gate(held, await samplesOf(held, ...PHP), '--runs', '100')), { App: '' });
  // With only another class named, no round trip reports it.
  const bootstrap = ['--bootstrap', join(folder, 'App.php')];
  assert.equal(breachesOf(await gate(folderOf({ Other: holding('int') }), samples, ...bootstrap)).App, 'initialised a');
});

test('the samples of a class that is gone and had no __pclass leave the run without a verdict', WITH_PHP, async () => {
  const plain = (name) => holding('int', { name }).replace('Persistable', 'Serializable, Unserializable');
  const samples = await samplesOf(folderOf({ App: plain('Old') }), ...PHP);
  const today = folderOf({ App: plain('Moved') });
  const run = await gate(today, samples, '--update-samples');
  assert.equal(run.code, 2, run.stdout);
  assert.match(run.of('App\\Old').reason, /write that as "class" in its file/);
  const file = join(samples, 'App.Old.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('\\\\Old"', '\\\\Moved"'));
  assert.deepEqual((await gate(today, samples)).of('App\\Moved').documents, { samples: 4 });
  assert.match(
    (await gate(folderOf({ App: plain('Old') }), samples, '--update-samples')).stderr,
    /another class than App\\Old/,
  );
});

test('a baseline lists a problem of the samples, and only a run with samples calls it gone', WITH_PHP, async () => {
  const samples = await samplesOf(folderOf({ App: holding('?int') }), ...PHP);
  const [today, file] = [folderOf({ App: holding('int') }), join(tempFolder(), 'baseline.json')];
  assert.equal((await gate(today, samples, '--baseline', file, '--update-baseline')).code, 0);
  assert.deepEqual(JSON.parse(readFileSync(file, 'utf8')).known, [
    { class: 'App\\Entity', field: 'a', law: 'loads', source: 'samples', reason: '' },
  ]);
  assert.equal((await classes(today, ...PHP, '--runs', '5', '--baseline', file)).code, 0);
  rmSync(join(samples, 'App.Entity.json'));
  const run = await gate(today, samples, '--baseline', file, '--update-samples');
  assert.deepEqual([run.code, run.report.baseline.gone.length], [1, 1]);
});

const FORMAT_1 = packagePath('properties', 'classes', 'testing', 'samples-of-format-1.json');

test('both sides of a merge count once each has a file', WITH_PHP, async () => {
  const [ours, theirs] = await Promise.all(
    ['bool', '?int'].map((type) => samplesOf(folderOf({ App: holding(type) }), ...PHP)),
  );
  renameSync(join(theirs, 'App.Entity.json'), join(ours, 'App.Entity.json.theirs.json'));
  const run = await gate(folderOf({ App: holding('int|bool|null') }), ours);
  assert.equal(run.code, 0, run.stdout);
});

test('an update that finds no room on the disk loses no sample', WITH_PHP, async () => {
  const samples = tempFolder();
  copyFileSync(FORMAT_1, join(samples, 'App.Entity.json'));
  const before = filesIn(samples);
  const command = [
    ...TSX,
    MAIN,
    'classes',
    folderOf({ App: SHOP.Countries }),
    ...PHP,
    '--samples',
    samples,
    '--update-samples',
  ];
  const { status, stderr } = spawnSync('sh', ['-c', 'trap "" XFSZ; ulimit -f 8; exec "$@"', 'sh', ...command], {
    encoding: 'utf8',
    env: { ...process.env, TSX_DISABLE_CACHE: '1' },
  });
  assert.deepEqual([status, filesIn(samples)], [2, before]);
  assert.match(stderr, /cannot write .*App\.Entity\.json/);
});
