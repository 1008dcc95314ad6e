import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { Long, serialize } from 'bson';
import { quote } from 'shell-quote';
import { cli, tempFile, tempFolder } from '../../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs, testEveryExtension } from '../../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding, library } from '../testing/entities.js';
import { breachesOf, dumpOf } from '../testing/stored.js';

const [{ binary, version }] = EXTENSIONS;
const WITH_PHP = needs(version !== '', 'PHP with ext-mongodb');
const check = (folder, dump, ...flags) => classes(folder, '--php', binary, '--runs', '5', '--dump', dump, ...flags);
const many = (count, make) =>
  Array.from({ length: count }, (_, at) => ({ _id: at, __pclass: 'App\\Entity', ...make(at) }));
const countsOf = ({ problems }) =>
  problems.map(
    ({
      law,
      documents: {
        origins: [first],
      },
    }) => `${law} ${first.count}/${first.total}`,
  );
const PLAIN = holding('int').replace('Persistable', 'Serializable, Unserializable');

// Each is what a hook does with the stored text, which is never valid.
const TALKATIVE = {
  Throws: 'throw new InvalidArgumentException("Bad: $v")',
  ThrowsError: 'throw new \\TypeError($v)',
  Warns: 'trigger_error($v)',
  Enum: 'Suit::from($v)',
  Match: 'match ($v) { 1 => 1 }',
  Key: '[][$v]',
  Property: '(new \\stdClass())->$v',
  Date: 'new DateTime($v)',
  Id: 'new ObjectId($v)',
  NewClass: 'new $v()',
  Call: '$v()',
  Deletes: 'unlink("/nowhere/$v")',
  Dies: 'die($v)',
  Prints: 'fwrite(STDOUT, "$v\\n")',
  Forgets: "''",
};

testEveryExtension('no stored value but the _id is in any output, unless --verbose asks', async ({ binary }) => {
  const reading = (code) => `str_starts_with($v = $data['a'], 'secret') ? ${code} : $v`;
  const folder = folderOf({
    ...Object.fromEntries(
      Object.entries(TALKATIVE).map(([name, code]) => [
        `${name}s`,
        `enum Suit: string { case A = 'a'; }\n${holding('string', { read: reading(code) })}`,
      ]),
    ),
    Maps: holding('array', {
      doc: 'array<string, int>',
      read: 'array_filter((array) $data[\'a\'], fn ($key) => strlen("$key") < 5, 2)',
    }),
  });
  const all = [
    ...Object.keys(TALKATIVE).map((name) => ({
      _id: `id of ${name}`,
      __pclass: `${name}s\\Entity`,
      a: `secret${name}`,
    })),
    { __pclass: 'Maps\\Entity', a: { secretKey: 1 }, 'secret@example.com': 1 },
  ];
  const [junit, markdown] = ['junit.xml', 'summary.md'].map((name) => join(tempFolder(), name));
  const flags = [dumpOf({ all }), '--php', binary, '--junit', junit, '--markdown', markdown];
  const run = await check(folder, ...flags);
  assert.ok(
    run.report.classes.every(({ problems }) => problems.some(({ documents }) => documents)),
    run.stdout,
  );
  const outputs = [run.stdout, run.stderr, JSON.stringify(run.report), readFileSync(junit), readFileSync(markdown)];
  assert.doesNotMatch(outputs.join(), /secret/i);
  assert.match(
    run.stdout,
    /has "a" \(string\) with a value.*\n.*_id "id of Enum"\n.*ValueError: a value is not a valid backing value/,
  );
  const verbose = await check(folder, ...flags, '--verbose');
  assert.match(verbose.stdout, /"a": "secretThrows".*\n.*Bad: secretThrows/);
  assert.deepEqual(breachesOf(verbose), breachesOf(run));
});

test("a message that has only the code's own words is shown", WITH_PHP, async () => {
  const reads = {
    Refuses: [
      "is_int($data['a']) ? $data['a'] : throw new InvalidArgumentException('That is no number')",
      /That is no number/,
    ],
    Assigns: ["$data['a']", /Cannot assign string to property Assigns\\Entity::\$a of type int/],
    Passes: [
      "abs($data['a']) * ($data['a'] <=> 0)",
      /abs\(\): Argument #1 \(\$num\) must be of type int\|float, string given/,
    ],
    Calls: [
      "is_int($data['a']) ? $data['a'] : $data['a']->toDateTime()",
      /Call to a member function toDateTime\(\) on string/,
    ],
    Loops: ['array_map(fn ($key) => $data[$key], [chr(97)])[0]', /Undefined array key "a"/],
  };
  const folder = folderOf(
    Object.fromEntries(Object.entries(reads).map(([name, [read]]) => [name, holding('int', { read })])),
  );
  const all = Object.keys(reads).map((name) => ({ __pclass: `${name}\\Entity`, ...(name !== 'Loops' && { a: 'x' }) }));
  const run = await check(folder, dumpOf({ all }));
  for (const [name, [, message]] of Object.entries(reads))
    assert.match(run.of(`${name}\\Entity`).problems[0].error, message);
});

testEveryExtension(
  'a document that is corrupt, throws or ends PHP has its own problem, and the rest go on',
  async ({ binary }) => {
    const read = "match ($data['a']) { 'exit' => exit(3), 'throw' => throw new \\Exception(), default => $data['a'] }";
    const orders = many(450, (at) => ({
      a: { 7: 'exit', 8: 'throw', 9: 'exit', 300: 'exit' }[at] ?? at,
      ...(at > 440 && { old: 1 }),
    }));
    const corrupt = Buffer.from(serialize({ _id: 'hurt', a: 'text' }));
    corrupt[corrupt.length - 3] = 0xff;
    const run = await check(
      folderOf({ App: holding('int', { read }) }),
      dumpOf({ orders: orders.with(20, corrupt) }),
      '--php',
      binary,
    );
    assert.deepEqual(countsOf(run.of('App\\Entity')), ['loads 3/449', 'loads 1/449', 'no-loss 9/449']);
    assert.deepEqual(run.of('App\\Entity').problems[0].documents.origins[0].examples, ['_id 7', '_id 9', '_id 300']);
    assert.match(
      run.stdout,
      /1 of 450 documents in shop.orders has bytes that are not valid BSON\.\n {2}namely {2}_id "hurt"/,
    );
  },
);

test('a document that hangs PHP has its own problem', WITH_PHP, async () => {
  const folder = folderOf({ App: holding('int', { read: "$data['a'] ?? sleep(600)" }) });
  const run = await check(folder, dumpOf({ orders: many(9, (a) => (a === 4 ? {} : { a })) }));
  assert.match(run.stdout, /1 of 9 documents.*\n.*_id 4\n.*PHP gave no answer in time/);
});

test('the largest document is read, and tried with other values', WITH_PHP, async () => {
  const orders = many(2, (a) => ({ a, old: 'x'.repeat(16_000_000) }));
  const run = await check(folderOf({ App: holding('int') }), dumpOf({ orders }), '--timeout', '60000');
  assert.deepEqual(countsOf(run.of('App\\Entity')), ['no-loss 2/2']);
});

test('slow documents are not taken for a hang', WITH_PHP, async () => {
  const folder = folderOf({ App: holding('int', { read: "[$data['a'], isset($data['slow']) && usleep(40_000)][0]" }) });
  const run = await check(
    folder,
    dumpOf({ orders: many(100, (a) => ({ a, slow: false })) }),
    '--settings',
    tempFile('s.php', "<?php return [App\\Entity::class => ['ignore' => ['slow' => 'why']]];"),
  );
  assert.deepEqual([run.code, run.of('App\\Entity').documents], [0, { dump: 100 }], run.stdout);
});

test('documents that keep ending PHP are given up, and the report says so', WITH_PHP, async () => {
  const folder = folderOf({ App: holding('int', { read: "$data['a'] ?? exit(1)" }) });
  const { code, of } = await check(folder, dumpOf({ orders: many(2000, () => ({})) }));
  assert.equal(code, 1);
  assert.match(of('App\\Entity').reason, /kept ending or hanging PHP, so the rest of them were not read/);
});

test('a field that is gone is kept if any document shows that the class reads it', WITH_PHP, async () => {
  const folder = folderOf({ App: holding('bool', { read: "$data['a'] ?? ($data['state'] ?? '') === 'on'" }) });
  const orders = many(300, (at) => ({ state: at === 299 ? 'on' : 'off' }));
  assert.equal((await check(folder, dumpOf({ orders }))).code, 0);
  assert.deepEqual(breachesOf(await check(folder, dumpOf({ orders: orders.slice(0, -1) }))), { App: 'no-loss state' });
});

test('a value that becomes a default is found after any number that were converted', WITH_PHP, async () => {
  const folder = folderOf({
    App: holding('int', { read: "is_string($data['a']) ? 100 * (int) $data['a'] : $data['a']" }),
  });
  const run = await check(folder, dumpOf({ orders: many(1100, (at) => ({ a: at < 1099 ? String(at + 1) : 'none' })) }));
  assert.deepEqual(countsOf(run.of('App\\Entity')), ['no-loss 1/1100']);
});

test('another width of an _id or of a number is no loss', WITH_PHP, async () => {
  const code = entity(
    'public function __construct(private int $id, private float $a) {}',
    "'_id' => $this->id, 'a' => $this->a",
    "['_id' => $this->id, 'a' => $this->a] = $data;",
  );
  const run = await check(folderOf({ App: code }), dumpOf({ orders: many(1, () => ({ _id: Long.fromInt(1), a: 5 })) }));
  assert.equal(run.code, 0, run.stdout);
});

test('documents without a __pclass are read, named or doubted, and never passed in silence', WITH_PHP, async () => {
  const [persistable, logs] = [folderOf({ App: holding('int') }), [{ line: 1 }]];
  const orders = many(2, (a) => ({ a }));
  const beside = await check(persistable, dumpOf({ orders, logs }));
  assert.deepEqual(
    [beside.code, beside.report.notes],
    [0, ['These collections have no __pclass, and were not read: shop.logs (1 document).']],
  );

  const mixed = dumpOf({ orders: [...orders, { a: 'x' }, ...orders] });
  const among = await check(persistable, mixed);
  assert.equal(among.code, 2);
  assert.match(among.of('shop.orders').reason, /no __pclass in 1 of its 5 documents.*--collection shop.orders=Class/);
  assert.deepEqual(countsOf((await check(persistable, mixed, '--collection', 'orders=Entity')).of('App\\Entity')), [
    'loads 1/5',
  ]);

  const withPlain = folderOf({ App: holding('int'), Log: PLAIN });
  const waiting = await check(withPlain, dumpOf({ orders, logs }));
  assert.match(waiting.of('shop.logs').reason, /They may be those of Log\\Entity/);
  const named = await check(withPlain, dumpOf({ orders, logs: [{ a: 1 }] }), '--collection', 'shop.logs=\\Log\\Entity');
  assert.deepEqual([waiting.code, named.code, named.of('Log\\Entity').documents], [2, 0, { dump: 1 }]);

  const inside = await check(persistable, dumpOf({ carts: [{ _id: 1, items: many(2, () => ({})) }] }));
  assert.deepEqual(countsOf(inside.of('App\\Entity')), ['loads 1/1']);
});

test('a dump with nothing to read, or a wrong --collection, exits with 2', WITH_PHP, async () => {
  const [folder, dump] = [
    folderOf({ App: `${holding('int')} class Other extends \\Exception {}` }),
    dumpOf({ logs: [{ a: 1 }] }),
  ];
  for (const [flags, message] of [
    [[dump], /no document of the dump has a __pclass.*--collection NAME=Class. It has shop.logs/],
    [[dumpOf({ logs: [] })], /the dump has no documents/],
    [[dump, '--collection', 'log=Entity'], /no documents in a collection log\. Did you mean shop.logs\?/],
    [[dump, '--collection', 'logs=AppEntity'], /AppEntity was not found\. Did you mean App\\Entity\?/],
    [[dump, '--collection', 'logs=Other'], /no concrete class with both hooks/],
    [[dump, '--collection', 'logs'], /as NAME=CLASS/],
    [[dump, '--collection', 'logs=A', '--collection', 'logs=B'], /names logs twice/],
    [[tempFile('logs.json', '{"a": 1}')], /is not BSON: it is JSON/],
    [[join(dump, 'absent')], /does not exist/],
    [[dump, '--markdown', join(dump, 'logs.bson')], /is given for two purposes/],
  ]) {
    const { code, stderr } = await check(folder, ...flags);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
  assert.match((await classes(folder, '--collection', 'a=B')).stderr, /needs --dump/);
});

test('a dump may be piped or gzipped, and one that is cut short has no verdict', WITH_PHP, async () => {
  const folder = folderOf({ App: holding('int') });
  const dump = dumpOf({ orders: many(3, (a) => ({ a })) });
  const zipped = gzipSync(readFileSync(join(dump, 'orders.bson')));
  const piped = await cli(['classes', folder, '--php', binary, '--runs', '5', '--dump', '-'], { input: [zipped] });
  assert.match(piped.stdout, /3 stored documents[^]*\nPASS/);
  writeFileSync(join(dump, 'users.metadata.json'), '{}');
  const lacking = await check(folder, dump, '--dump', tempFile('more.bson.gz', zipped.subarray(0, -4)));
  assert.equal(lacking.code, 2);
  assert.match(lacking.of('shop.users').reason, /The dump is not whole: .* has no .bson file beside it/);
  assert.match(lacking.of('more').reason, /the gzip data is damaged/);
});

testEveryExtension('class_alias() mends a move, but not from the file of the new class', async ({ binary }) => {
  const ALIAS = "\\class_alias(\\App\\Entity::class, 'Old\\Thing');";
  const dump = dumpOf({ things: [{ __pclass: 'Old\\Thing', a: 1 }] });
  const run = (inFile, inBootstrap) => {
    const folder = folderOf({ App: `${holding('int')}\n${inFile}`, Decoy: holding('int').replaceAll(/\ba\b/g, 'b') });
    const autoload = `spl_autoload_register(fn ($name) => $name === 'App\\Entity' && require '${folder}/App.php');`;
    return check(
      folder,
      dump,
      '--php',
      binary,
      '--bootstrap',
      tempFile('boot.php', `<?php ${autoload} ${inBootstrap}`),
    );
  };
  const [gone] = (await run('', '')).of('Old\\Thing').problems;
  assert.match(
    gone.hint,
    /likeliest new name is App\\Entity\. If so, call class_alias\(\\App\\Entity::class, 'Old\\Thing'\)/,
  );
  assert.match((await run(ALIAS, '')).stdout, /that alias exists only once its class has been loaded/);
  const mended = await run('', ALIAS);
  assert.deepEqual([mended.code, mended.of('App\\Entity').documents], [0, { dump: 1 }]);
});

test('a class that is skipped is not read, and one that has no objects is in doubt', WITH_PHP, async () => {
  const unbuilt = entity('public function __construct(private \\Closure $a) {}', "'b' => 1", '');
  const dump = dumpOf({ orders: many(1, () => ({ b: 1 })) });
  assert.deepEqual(breachesOf(await check(folderOf({ App: unbuilt }), dump)), { App: 'doubt initialised a' });
  const settings = tempFile('s.php', "<?php return [App\\Entity::class => ['skip' => 'why']];");
  const run = await check(folderOf({ App: unbuilt, Other: holding('int') }), dump, '--settings', settings);
  assert.deepEqual([run.code, run.of('App\\Entity').problems], [0, []]);
});

test("what a library's value fills only on demand is no property of the application", WITH_PHP, async () => {
  const file = tempFile(
    'Code.php',
    '<?php class Code { private int $hash; function __construct(private string $text) {} function __toString(): string { return $this->text; } }',
  );
  const folder = folderOf({ App: holding('\\Code', { write: '(string) $this->a', read: "new \\Code($data['a'])" }) });
  const php = quote([binary, `-dinclude_path=${dirname(file)}`]);
  const run = await check(folder, dumpOf({ orders: many(1, () => ({ a: 'x' })) }), '--php', php, '--bootstrap', file);
  assert.equal(run.code, 0, run.stdout);
});

testEveryExtension('a codec reads every document of its collection', async ({ binary, version }) => {
  const folder = folderOf({
    App: `class Tag { public function __construct(public string $name) {} }
    class TagCodec implements \\MongoDB\\Codec\\DocumentCodec {
      public function encode($tag): Document { return Document::fromPHP(['name' => $tag->name]); }
      public function decode($document): Tag { return new Tag($document->get('name')); }
    }`,
  });
  const tags = [{ name: 'a', __pclass: 'Gone' }, { title: 'a' }, { name: 'a', uses: 2 }];
  const run = await check(
    folder,
    dumpOf({ tags }),
    '--php',
    binary,
    '--bootstrap',
    library(),
    '--collection',
    'tags=TagCodec',
  );
  if (version.startsWith('1.15')) return assert.match(run.of('App\\TagCodec').reason, /were not read: A codec needs/);
  assert.deepEqual(breachesOf(run), { App: 'loads name, no-loss uses' });
});
