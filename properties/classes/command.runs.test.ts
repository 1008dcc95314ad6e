import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { schemaViolation } from '../../vectors/files/schema.js';
import { cli, MAIN, tempFile, tempFolder, TSX } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs, needsBarePhp, testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding, library } from './testing/entities.js';

const [{ binary, version }] = EXTENSIONS;
const needsPhp = needs(version !== '', 'PHP with ext-mongodb');
const run = (paths, ...flags) => classes(paths, '--php', binary, ...flags);
const settingsOf = (code) => tempFile('settings.php', `<?php return [${code}];`);
const LOSES = entity('public int $a = 1;', '', '');

test('bad input exits with 2 and names the cause', needsPhp, async () => {
  const folder = folderOf({ Sound: holding('int') });
  const loop = join(tempFolder(), 'loop');
  symlinkSync(loop, loop);
  const withSettings = (code) => [folder, '--settings', settingsOf(code)];
  for (const [args, message] of [
    [[], /name the files or folders/],
    [[join(folder, 'missing')], /missing: it does not exist/],
    [
      [folderOf({ Plain: 'class Plain extends \\stdClass {} abstract class Base implements Persistable {}' })],
      /no concrete class that is Persistable/,
    ],
    [[folder, '--bootstrap', join(folder, 'none.php')], /none.php: it does not exist/],
    [
      [folder, '--bootstrap', tempFile('b.php', '<?php throw new Exception("no database");')],
      /could not load .*b.php: Exception: no database \(.*b.php:1\)/,
    ],
    [
      [folder, '--bootstrap', tempFile('b.php', '<?php exit("no key");')],
      /could not load .*b.php: PHP exited with code 0.*no key/,
    ],
    [[folder, '--bootstrap', tempFile('b.php', Buffer.from('\ufeff<?php', 'utf16le'))], /UTF-16/],
    [[folder, '--php', join(folder, 'php')], /php was not found. Install/],
    [[folder, '--runs', '0'], /1 or more/],
    [[folder, '--type-map', '{"array":"Missing"}'], /refuses the type map.*Missing/],
    [[folder, '--type-map', '{"arrays":"array"}'], /not "arrays"/],
    [[folder, '--type-map', '[1]'], /is an object/],
    [[folder, '--type-map', `{"fieldPaths":{"a":${'['.repeat(9000)}${']'.repeat(9000)}}}`], /nests no deeper/],
    [withSettings("Sound\\Entity::class => ['typeMap' => ['fieldPaths' => [[[]]]]]"), /has to be a type map/],
    [[loop], /loop: it is a link that leads to itself/],
    [withSettings("Sound\\Entity::class => ['embedded' => 'yes']"), /has to be true if/],
    [withSettings("Sound\\Entity::class => ['methods' => ['publish']]"), /has no public method 'publish'/],
    [[folder, '--markdown', join(folder, 'Sound.php')], /Sound.php is given for two purposes/],
    [[folder, '--settings', tempFile('s.php', '<?php')], /has to return an array/],
    [withSettings("Sound\\Entity::class => ['ignores' => []]"), /'ignores', which is none of factory/],
    [withSettings("Sound\\Entity::class => ['ignore' => ['a']]"), /has to be a reason for each property/],
    [
      withSettings("Sound\\Entity::class => ['examples' => ['aa' => [1]]]"),
      /no parameter or property 'aa'. Did you mean a\?/,
    ],
    [withSettings("Entity::class => ['skip' => 'Why not.']"), /write Entity as Sound\\Entity::class/],
    [withSettings("Sound\\Entiti::class => ['skip' => 'Why not.']"), /Sound\\Entiti was not found/],
    [withSettings("'sound\\\\entity' => ['skip' => 'Why not.']"), /write sound\\entity as Sound\\Entity::class/],
  ]) {
    const { code, stderr } = await cli(['classes', '--php', binary, ...args]);
    assert.match(stderr, message);
    assert.equal(code, 2, stderr);
  }
});

test('a PHP without the extension exits with 2', needsBarePhp(), async () => {
  const { code, stderr } = await cli(['classes', folderOf({ Sound: holding('int') }), '--php', `${binary} -n`]);
  assert.deepEqual([code, /has no mongodb extension. Install it/.test(stderr)], [2, true]);
});

test('a class that ends PHP or does not compile gets its own verdict', needsPhp, async () => {
  const folder = folderOf({
    A: 'class Entity implements Persistable { public function }',
    B: 'class Entity implements Persistable {}',
    C: holding('int', { read: "$data['a'] ?: exit('zero')" }),
    D: holding('int', { write: '$this->a ?: exit(3)' }),
    E: entity('public function __construct() { exit; }', '', ''),
    F: holding('int'),
  });
  writeFileSync(join(folder, 'G.php'), Buffer.from('\ufeff<?php class G extends A {}', 'utf16le'));
  writeFileSync(join(folder, 'H.php'), readFileSync(join(folder, 'F.php')));
  const { code, report } = await run(folder);
  const expected = [
    /^not checked .*ParseError.*A.php:\d/,
    /^not checked .*abstract method/,
    /^fail readable PHP exited with code 0.*zero .*Entity\(0\)/,
    /^fail writable PHP exited with code 3 .*Entity\(0\)/,
    /^not checked .*PHP exited/,
    /^pass/,
    /^not checked .*UTF-16/,
    /^not checked .*F\\Entity is declared in .*F.php too/,
  ];
  assert.equal(code, 1);
  assert.equal(report.classes.length, expected.length);
  for (const [index, { status, reason, problems }] of report.classes.entries())
    assert.match(
      `${status} ${reason ?? `${problems[0]?.law} ${problems[0]?.error}`} ${problems[0]?.build}`,
      expected[index],
    );
});

test('a hook that hangs fails its class, and one that pauses once does not', needsPhp, async () => {
  const mark = join(tempFolder(), 'paused');
  const folder = folderOf({
    Hangs: entity('', '', 'sleep(600);'),
    Pauses: entity('', '', `if (!file_exists('${mark}')) { touch('${mark}'); sleep(600); }`),
  });
  const { of } = await run(folder, '--timeout', '1500', '--no-sandbox');
  assert.match(of('Hangs\\Entity').problems[0].error, /no answer within 1500 ms/);
  assert.deepEqual([of('Pauses\\Entity').status, existsSync(mark)], ['pass', true]);
});

test('a class that is not checked makes the run exit with 2, unless the settings skip it', needsPhp, async () => {
  const folder = folderOf({
    Broken: 'class Entity extends Missing {}',
    Sound: holding('int'),
    Unbuilt: holding('\\PDO'),
  });
  const skip = (name) => `${name}\\Entity::class => ['skip' => 'Why.'],`;
  const [sound, unbuilt] = ['Sound.php', 'Unbuilt.php'].map((name) => join(folder, name));
  const runs = await Promise.all([
    run(folder),
    run([sound, unbuilt], '--strict'),
    run([sound, unbuilt], '--settings', settingsOf(skip('Unbuilt'))),
    run([sound, unbuilt], '--settings', settingsOf(skip('Unbuilt') + skip('Sound'))),
  ]);
  assert.deepEqual(
    runs.map(({ code }) => code),
    [2, 2, 0, 2],
  );
  assert.match(runs[0].stdout, /NO VERDICT: 3 classes, 1 passed, 0 failed, 2 not checked\. Mend/);
});

test('every file that PHP takes is read, and any other counts as not checked', needsPhp, async () => {
  const folder = folderOf({
    Attribute: `const WIDE = true; #[Length(max: WIDE ? 64 : 32)] ${holding('int')}`,
    Deep: holding('array', { doc: `${'list<'.repeat(5000)}int${'>'.repeat(5000)}` }),
    Garbled: `${holding('int')} oops {`,
    Halts: `${holding('int')} __halt_compiler(); \0 class Data extends Nothing {`,
  });
  const latin1 = (text) => Buffer.from(text, 'latin1');
  writeFileSync(latin1(join(folder, 'Café.php')), readFileSync(join(folderOf({ InLatin1: LOSES }), 'InLatin1.php')));
  writeFileSync(join(folder, 'Named.php'), latin1('<?php class Thé extends Base {}'));
  symlinkSync(join(folder, 'gone'), join(folder, 'Dangling.php'));
  symlinkSync(join(folder, 'self'), join(folder, 'self'));
  const { report } = await run(folder);
  const expected = [
    /^pass Attribute/,
    /^fail InLatin1/,
    /^not checked Deep.* nests a type more than 16 levels/,
    /^pass Halts/,
    /^not checked .*Dangling.php .*does not exist/,
    /^not checked .*Garbled.php .*Parse error/,
    /^not checked .*Named.php .*is not UTF-8/,
    /^not checked .*self .*leads to itself/,
  ];
  assert.equal(report.classes.length, expected.length);
  for (const [index, { status, name, reason }] of report.classes.entries())
    assert.match(`${status} ${name} ${reason}`, expected[index]);
});

test('of a script, only the declarations are run', needsPhp, async () => {
  const folder = folderOf({
    Script: `require __DIR__ . '/missing.php';\ntouch(__DIR__ . '/ran');\nconst HERE = __DIR__;\n${holding('int', { read: 'throw new \\Exception(HERE)' })}\nif (true) { touch(__DIR__ . '/ran'); }`,
  });
  const [{ error }] = (await run(folder, '--no-sandbox')).of('Script\\Entity').problems;
  const line =
    readFileSync(join(folder, 'Script.php'), 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('Exception(HERE')) + 1;
  assert.equal(error, `Exception: ${folder} (${folder}/Script.php:${line})`);
  assert.ok(!existsSync(join(folder, 'ran')));
});

test("vendor/autoload.php is loaded, and a library's own methods are not called", needsPhp, () => {
  const project = folderOf({ App: holding('\\Disk', { write: '1', read: 'new \\Disk()' }) });
  mkdirSync(join(project, 'vendor'));
  symlinkSync(project, join(project, 'loop'));
  writeFileSync(
    join(project, 'vendor', 'autoload.php'),
    '<?php class Disk { private bool $isEmptied = false; public function removeAll(): void { $this->isEmptied = true; } }',
  );
  writeFileSync(join(project, 'vendor', 'Other.php'), '<?php class Other extends Missing {}');
  const { status, stdout } = spawnSync(TSX[0], [...TSX.slice(1), MAIN, 'classes', '.', '--php', binary], {
    cwd: project,
    encoding: 'utf8',
  });
  assert.match(stdout, /PASS: 1 class, 1 passed, 0 failed\. /);
  assert.equal(status, 0);
});

test('each setting lets a class be checked', needsPhp, async () => {
  const folder = folderOf({
    Made: entity(
      'private function __construct(private int $n) {} public static function of(int $n): object { return new self($n); }',
      '',
      '$this->n = 1;',
    ),
    Iban: entity(
      "public function __construct(private string $iban, private \\DateTimeZone $zone) { if ($iban !== 'DE02') { throw new \\Exception(); } }",
      "'i' => $this->iban",
      "$this->__construct($data['i'], new \\DateTimeZone('Asia/Tokyo'));",
    ),
    Cached:
      'abstract class Base { public int $cache = 1; private int $saves = 0; }\n' +
      entity(
        'public int $n = 1;',
        "'n' => $this->n",
        "$this->n = $data['n']; $this->cache = 7;",
        'class Entity extends Base implements Persistable',
      ),
    Mapped: entity('', "'x' => 1", '', 'class Part implements Serializable, Unserializable') + holding('Part'),
    Skipped: LOSES,
  });
  const settings = settingsOf(`
    Made\\Entity::class => ['factory' => Made\\Entity::of(...)],
    Iban\\Entity::class => ['examples' => ['iban' => ['DE02'], 'zone' => [new DateTimeZone('Asia/Tokyo')]]],
    Cached\\Base::class => ['ignore' => ['cache' => 'It is filled on demand.']],
    Mapped\\Entity::class => ['typeMap' => ['fieldPaths' => ['a' => Mapped\\Part::class]]],
    Skipped\\Entity::class => ['skip' => 'Only a view reads it.'],`);
  const statuses = ({ of }) =>
    ['Made', 'Iban', 'Cached', 'Mapped', 'Skipped'].map((name) => of(`${name}\\Entity`).status);
  assert.deepEqual(statuses(await run(folder)), ['not checked', 'not checked', 'fail', 'fail', 'fail']);
  const result = await run(folder, '--settings', settings);
  assert.deepEqual(statuses(result), ['fail', 'pass', 'pass', 'pass', 'not checked']);
  assert.match(result.stdout, /\$cache is ignored: It is filled on demand[^]*Only a view reads it/);
  const { build } = result.of('Made\\Entity').problems[0];
  const loading = ['Made', 'Cached'].map((name) => `require '${join(folder, `${name}.php`)}';`).join('');
  assert.equal(
    execFileSync(binary, ['-r', `${loading} ${build.join(' ')} echo $entity::class;`], { encoding: 'utf8' }),
    'Made\\Entity',
  );
  const wrong = settingsOf("Skipped\\Entity::class => ['factory' => fn () => new stdClass()]");
  assert.match(
    (await run(join(folder, 'Skipped.php'), '--settings', wrong)).stdout,
    /not checked.*\n.*gave stdClass, not Skipped/,
  );
  const others = [join(folder, 'Skipped.php'), join(folder, 'Mapped.php')];
  const skipping = settingsOf(
    "Skipped\\Entity::class => ['skip' => 'Why.'], Mapped\\Entity::class => ['skip' => 'Why.']",
  );
  assert.equal((await run(others, '--settings', skipping, '--strict')).code, 0);
});

testEveryExtension('a codec is checked on the class that it decodes', async (extension) => {
  const codec = (
    name,
    decode,
    { construct = '', returns = 'Tag', doc = '' } = {},
  ) => `${doc} class ${name} implements \\MongoDB\\Codec\\DocumentCodec {
    public function __construct(${construct}) {}
    public function encode($tag): Document { return Document::fromPHP(['_id' => $tag->id, 'uses' => $tag->uses]); }
    public function decode($document): ${returns} { return new Tag(${decode}); }
  }`;
  const sound = "(int) (string) $document->get('uses'), $document->get('_id')";
  const folder = folderOf({
    Codecs: [
      'class Tag { public function __construct(public int $uses, public readonly ObjectId $id = new ObjectId()) {} }',
      codec('Sound', sound, { returns: 'object', doc: '/** @template-implements DocumentCodec<Tag> */' }),
      codec('LosesId', "(int) (string) $document->get('uses')", { construct: 'Sound $other' }),
      codec('SmallInts', "$document->get('uses'), $document->get('_id')"),
      codec('NeedsService', sound, { construct: 'Tag $repository' }),
      codec('Unknown', sound, { returns: 'object' }),
    ].join('\n'),
  });
  const { report, of } = await classes(folder, '--php', extension.binary, '--bootstrap', library());
  const verdicts = report.classes.map(({ status, problems }) =>
    [status, ...problems.map(({ level, property }) => `${level} ${property}`)].join(),
  );
  // Document came with 1.16.
  const tried = extension.version.startsWith('1.15')
    ? Array(3).fill('not checked')
    : ['pass', 'fail,fail id', 'pass,warn uses'];
  assert.deepEqual(verdicts, [...tried, 'not checked', 'not checked']);
  if (extension.version.startsWith('1.15')) return assert.match(of('Codecs\\Sound').reason, /1\.16 or later/);
  assert.match(of('Codecs\\NeedsService').reason, /needs a Codecs\\Tag.*'factory'/);
  assert.match(of('Codecs\\Unknown').reason, /return type/);
});

test("every format shows the verdict, and the user's text stays text", needsPhp, async () => {
  const folder = folderOf({
    Fails: entity('', '', 'throw new \\Exception("<b>&\\x1b[2J\\n::error::```\\xff");'),
    Sound: holding('int'),
    Unbuilt: holding('\\PDO'),
  });
  const [junit, markdown] = ['junit.xml', 'report.md'].map((name) => join(tempFolder(), name));
  const { report, stdout } = await run(folder, '--junit', junit, '--markdown', markdown);
  assert.equal(schemaViolation('classes', report), undefined);
  assert.match(
    stdout,
    /\nFAIL Fails\\Entity: an object that was written can be read\n {2}build {3}\$entity = new \\Fails\\Entity\(\);\n/,
  );
  assert.match(
    stdout,
    /Exception: <b>&\\x1b\[2J\\x0a::error::```[^]*\nFAIL: 3 classes, 1 passed, 1 failed, 1 not checked\./,
  );
  assert.match(
    readFileSync(junit, 'utf8'),
    /tests="3" failures="1" errors="1" skipped="0"[^]*Exception: &#60;b&#62;&#38;/,
  );
  assert.match(readFileSync(markdown, 'utf8'), /\| Unbuilt\\\\Entity \| \*\*not checked\*\* \|[^]*\n````text\n/);
  const piped = await cli(['classes', folder, '--php', binary, '--json', '-']);
  assert.deepEqual([JSON.parse(piped.stdout), piped.stderr], [report, stdout]);
  assert.match((await cli(['report', tempFile('classes.json', report)])).stderr, /report of the classes command/);
});

test('check --bootstrap points to classes when the file has entities', needsPhp, async () => {
  const file = join(folderOf({ App: LOSES }), 'App.php');
  const { code, stderr } = await cli(['check', '--php', binary, '--bootstrap', file]);
  assert.deepEqual([code, stderr.includes(`run: php-bson-conformance classes ${file}`)], [2, true], stderr);
});

test('a report of release 0.5 still fits the schema', () => {
  const report = JSON.parse(readFileSync(new URL('testing/report-of-0.5.json', import.meta.url), 'utf8'));
  assert.equal(schemaViolation('classes', report), undefined);
});
