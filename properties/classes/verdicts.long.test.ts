import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { entitiesSource, FIELD_KINDS } from '../../scripts/dev/bench/entities.js';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs, testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, library } from './testing/entities.js';
import { dumpOfSamples, samplesOf } from './testing/stored.js';

const field = fc.record({ kind: fc.constantFrom(...FIELD_KINDS), isWrong: fc.nat(5).map((n) => n === 5) });

testEveryExtension('a class fails if and only if it has a bug, and no sound property is accused', ({ binary }) =>
  fc.assert(
    fc.asyncProperty(fc.array(field, { maxLength: 6 }), fc.nat(), fc.boolean(), async (fields, seed, hasLibrary) => {
      const file = tempFile('Entities.php', entitiesSource([fields]));
      const flags = ['--php', binary, '--seed', String(seed), ...(hasLibrary ? ['--bootstrap', library()] : [])];
      const { of, stdout } = await classes(file, ...flags);
      const { status, problems } = of('Shop\\Entity0');
      const wrong = fields.flatMap(({ isWrong }, index) => (isWrong ? `p${index}` : []));
      assert.equal(status, wrong.length > 0 ? 'fail' : 'pass', stdout);
      assert.deepEqual(
        problems.filter(({ property }) => !wrong.includes(property)),
        [],
        stdout,
      );
    }),
    { seed: 1, numRuns: 25 },
  ),
);

// A part of a class: its members, what its constructor takes and does, the fields that it writes, and how it reads them.
const SOUND_PARTS = [
  { takes: 'private ?string $note', writes: "'note' => $this->note", reads: "$this->note = $data['note'];" },
  { writes: "'saved' => time()" },
  { writes: "'expires' => new UTCDateTime(new DateTime('+30 days')), 'bucket' => random_int(0, 3)" },
  { has: 'private int $until = 0;', writes: "'until' => time() + 999999", reads: "$this->until = $data['until'];" },
  {
    has: 'private DateTime $made;',
    does: '$this->made = new DateTime();',
    writes: "'made' => new UTCDateTime($this->made)",
    reads: "$this->made = $data['made']->toDateTime();",
  },
  {
    takes: 'private string $price',
    writes: "'price' => new Decimal128($this->price)",
    reads: "$this->price = (string) $data['price'];",
  },
  {
    takes: 'private int $count',
    writes: "'count' => $this->count >= 0 ? $this->count : throw new InvalidArgumentException()",
    reads: "$this->count = $data['count'];",
  },
  {
    has: 'private string $title; public function setTitle(string $title): void { $this->title = $title; }',
    writes: "'title' => $this->title",
    reads: "$this->title = $data['title'];",
  },
  { has: "public function removeFiles(): void { unlink(__DIR__ . '/upload'); }" },
];

const SOUND_IDS = [
  {},
  {
    has: 'private ObjectId $id;',
    does: '$this->id = new ObjectId();',
    writes: "'_id' => $this->id",
    reads: "$this->id = $data['_id'];",
  },
  {
    has: 'private ?ObjectId $id = null;',
    writes: "'_id' => $this->id ?? new ObjectId()",
    reads: "$this->id = $data['_id'];",
  },
];

const flawed = (type, write, read = "$data['a']") => ({
  takes: `private ${type} $a`,
  writes: `'a' => ${write}`,
  reads: `$this->a = ${read};`,
});

/** One with `isOfId` takes the place of a sound id. */
const FLAWS = [
  flawed('bool', 'match ($this->a) { true => true }'),
  flawed('?DateTime', 'new UTCDateTime($this->a->setTime(0, 0))', "$data['a']->toDateTime()"),
  flawed('string', "$this->a, 'key' => substr($this->a, 0, 3)"),
  flawed('?string', '$this->a ?: null'),
  flawed('string', 'md5($this->a . random_int(0, 9999))'),
  flawed('int', '$this->a', "\\Lib\\Missing::of($data['a'])"),
  flawed('int', "$this->a, 'log' => file_put_contents(__DIR__ . '/log', 'text')"),
  flawed('int', '$this->a ?: exit()'),
  flawed('mixed', '$this->a', "(array) $data['a']"),
  flawed('\\PDO', '1'),
  { has: 'private int $at;', does: '$this->at = time();', writes: "'at' => $this->at", reads: '$this->at = time();' },
  { has: 'use Missing;' },
  { isOfId: true, writes: "'_id' => null" },
  { isOfId: true, writes: "'_id' => [1]" },
  { isOfId: true, writes: "'_id' => new ObjectId()" },
  { isOfId: true, reads: "strlen($data['_id'] ?? '');" },
];

const soundClass = fc.record({ parts: fc.subarray(SOUND_PARTS), id: fc.constantFrom(...SOUND_IDS) });

function sourceOf({ parts, id }, flaw) {
  const all = [flaw?.isOfId ? {} : id, ...parts, flaw ?? {}];
  const joined = (name, separator) => all.flatMap((part) => part[name] ?? []).join(separator);
  const construct = `public function __construct(${joined('takes', ', ')}) { ${joined('does', ' ')} }`;
  return entity(`${joined('has', '\n')} ${construct}`, `return [${joined('writes', ',\n')}];`, joined('reads', '\n'));
}

const runOf = (binary, sources, seed) =>
  classes(
    folderOf(Object.fromEntries(sources.map((source, index) => [`App${index}`, source]))),
    '--php',
    binary,
    '--seed',
    String(seed),
  );

testEveryExtension('sound classes always give exit code 0', ({ binary }) =>
  fc.assert(
    fc.asyncProperty(fc.array(soundClass, { minLength: 4, maxLength: 8 }), fc.nat(), async (sound, seed) => {
      const { code, stdout, stderr } = await runOf(
        binary,
        sound.map((each) => sourceOf(each)),
        seed,
      );
      assert.equal(code, 0, stdout + stderr);
    }),
    { seed: 1, numRuns: 10 },
  ),
);

testEveryExtension('sound classes always read their own samples, and a later update adds none', ({ binary }) =>
  fc.assert(
    fc.asyncProperty(fc.array(soundClass, { minLength: 4, maxLength: 8 }), fc.nat(), async (sound, seed) => {
      const folder = folderOf(Object.fromEntries(sound.map((each, at) => [`App${at}`, sourceOf(each)])));
      const samples = await samplesOf(folder, '--php', binary);
      const stored = ['--samples', samples, '--update-samples', '--dump', dumpOfSamples(samples)];
      const { code, stdout, stderr, report } = await classes(
        folder,
        '--php',
        binary,
        '--seed',
        String(seed),
        ...stored,
      );
      assert.deepEqual([code, report?.samples.added], [0, []], stdout + stderr);
    }),
    { seed: 1, numRuns: 3 },
  ),
);

testEveryExtension('a flaw never gives exit code 0, and never fails a sound class beside it', async ({ binary }) => {
  for (const [index, flaw] of FLAWS.entries())
    await fc.assert(
      fc.asyncProperty(soundClass, soundClass, fc.nat(), async (withFlaw, sound, seed) => {
        const { code, stdout, of } = await runOf(binary, [sourceOf(withFlaw, flaw), sourceOf(sound)], seed);
        assert.notEqual(code, 0, stdout);
        assert.equal(of('App1\\Entity').status, 'pass', stdout);
      }),
      { seed: index, numRuns: 2, unbiased: true },
    );
});

test(
  'a class that writes the time and a random number gets the same report on 20 runs',
  needs(EXTENSIONS[0].version !== '', 'PHP with ext-mongodb'),
  async () => {
    const source = sourceOf({ parts: SOUND_PARTS.slice(0, 4), id: {} });
    const reports = new Set();
    for (let run = 0; run < 20; run++) reports.add((await runOf(EXTENSIONS[0].binary, [source], 1)).stdout);
    assert.equal(reports.size, 1);
    assert.match([...reports][0], /not compared: "bucket", "expires", "saved", "until"\.\n\nPASS/);
  },
);
