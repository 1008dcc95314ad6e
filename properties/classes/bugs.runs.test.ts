import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding, library } from './testing/entities.js';

const TAGS = `/** @var string[] */ private array $tags = [];
    public function addTag(string $tag): void { $this->tags[] = $tag; }
    public function removeTag(string $tag): void { unset($this->tags[array_search($tag, $this->tags, true)]); }`;
const LOST_NULL = (name) =>
  entity(
    'public function __construct(private ?string $note = null) {}',
    "'note' => $this->note",
    "if (isset($data['note'])) { $this->note = $data['note']; }",
    `class ${name} implements Persistable`,
  );

const withTwoFlags = (field) =>
  entity(
    'public function __construct(private bool $a, private bool $b) {}',
    `'a' => $this->a, 'b' => $this->b, ${field}`,
    "$this->__construct($data['a'], $data['b']);",
  );

/** Each class, with what its one failure says. `build` is matched without the namespace. */
const BUGS = {
  LostNull: [
    LOST_NULL('Entity'),
    {
      law: 'same-state',
      property: 'note',
      build: '$entity = new Entity();',
      before: 'null',
      after: 'uninitialised',
      hint: /\?\? null/,
    },
  ],
  NullToDefault: [
    entity(
      'public ?int $limit = 10;',
      "'limit' => $this->limit",
      "if (isset($data['limit'])) { $this->limit = $data['limit']; }",
    ),
    { property: 'limit', stored: '"limit": null', before: 'null', after: '10', hint: /array_key_exists/ },
  ],
  ZeroLeftOut: [
    entity(
      'public function __construct(private int $count) {}',
      "return array_filter(['count' => $this->count]);",
      "$this->count = $data['count'];",
    ),
    {
      law: 'readable',
      property: 'count',
      build: '$entity = new Entity(0);',
      error: /Warning: Undefined array key "count" \(.*ZeroLeftOut.php:\d+\)/,
      hint: /left out on writing/,
    },
  ],
  CaughtWarning: [
    entity('public int $a = 1;', '', "try { $this->a = $data['b']; } catch (\\Throwable) {}"),
    { law: 'readable', error: /Undefined array key "b"/, hint: /Use one name/ },
  ],
  OneProperty: [
    entity(
      "public string $a = ''; public string $b = '';",
      "'a' => $this->a, 'b' => $this->b",
      "$this->b = $data['b']; $this->a = $data['a']; $this->a = $data['b'];",
    ),
    { property: 'a', hint: /the property that it was written from/ },
  ],
  OtherName: [
    entity("public string $city = '';", "'town' => $this->city", "$this->city = $data['city'] ?? '';"),
    { property: 'city', build: "$entity = new Entity(); $entity->city = 'foo';", before: "'foo'", after: "''" },
  ],
  IdNotRead: [
    entity(
      'private ObjectId $id; public function __construct() { $this->id = new ObjectId(); }',
      "'_id' => $this->id",
      '$this->__construct();',
    ),
    { property: 'id', hint: /new id/ },
  ],
  IdNotWritten: [
    entity(
      'private ObjectId $id; public function __construct() { $this->id = new ObjectId(); }',
      '',
      "$this->id = $data['_id'];",
    ),
    { property: 'id', hint: /new id/ },
  ],
  IdOfEachWrite: [
    entity(
      'public function __construct(private ObjectId $id) {}',
      "'_id' => new ObjectId()",
      "$this->id = $data['_id'];",
    ),
    { property: 'id', hint: /new id/ },
  ],
  HolderReorders: [
    holding('int', { name: 'Line' }) + holding('array', { doc: 'Line[]', write: 'array_reverse($this->a)' }),
    { class: 'HolderReorders\\Entity', property: 'a', path: '[0]->a' },
  ],
  Escaped: [holding('string', { write: 'htmlspecialchars($this->a)' }), { after: /&amp;/ }],
  Cut: [holding('string', { write: 'substr($this->a, 0, 255)' }), { after: "str_repeat('x', 255)" }],
  LostZone: [
    holding('DateTime', { write: "$this->a->format('Y-m-d H:i:s.u')", read: "new DateTime($data['a'])" }),
    { build: /\+05:30/, hint: /zone/ },
  ],
  Seconds: [
    holding('DateTime', { write: 'new UTCDateTime($this->a->getTimestamp())', read: "$data['a']->toDateTime()" }),
    { hint: /takes milliseconds/ },
  ],
  InAlias: [
    `/** @phpstan-type Row array{n: int, more?: Row} */ ${holding('array', { doc: 'Row', write: "['n' => 1] + $this->a", read: "json_decode(json_encode($data['a']), true)" })}`,
    { path: "['n']" },
  ],
  DateAsItIs: [
    holding('DateTimeImmutable'),
    { law: 'readable', property: 'a', stored: '{"a": {}}', hint: /new UTCDateTime/ },
  ],
  LostMilliseconds: [
    holding('DateTime', {
      write: 'new UTCDateTime($this->a->getTimestamp() * 1000)',
      read: "$data['a']->toDateTime()",
    }),
    { before: /06\.007/, after: /06\.000/, hint: /part of the time/ },
  ],
  EnumNotRestored: [`enum Suit: string { case Hearts = 'h'; }\n${holding('Suit')}`, { hint: /Suit::from\(\)/ }],
  Gap: [
    entity(TAGS, "'tags' => $this->tags", "$this->tags = (array) $data['tags'];"),
    {
      law: 'list-is-array',
      property: 'tags',
      stored: /^"tags": \{"1": "/,
      build: /^[^;]+; \$entity->addTag\('foo'\);( \$entity->(add|remove)Tag\('(foo|bar)'\);){2}$/,
      hint: /array_values\(\$this->tags\)/,
    },
  ],
  GapUnderOtherName: [
    entity(TAGS, "'labels' => $this->tags", "$this->tags = (array) $data['labels'];"),
    { law: 'list-is-array', property: 'tags' },
  ],
  GapOfObjects: [
    holding('int', { name: 'Line' }) +
      entity(
        `/** @var list<Line> */ private array $lines = [];
        public function addLine(Line $line): void { $this->lines[] = $line; }
        public function removeLine(Line $line): void { $this->lines = array_filter($this->lines, fn ($each) => $each !== $line); }`,
        "'lines' => $this->lines",
        "$this->lines = $data['lines'];",
      ),
    { law: 'list-is-array', build: /addLine\(\$line\);.* \$entity->removeLine\(\$line\);/ },
  ],
  GapInImmutable: [
    entity(
      `/** @param list<int> $steps */ public function __construct(private array $steps) {}
      public function withoutStep(int $index): static { $copy = clone $this; unset($copy->steps[$index]); return $copy; }`,
      "'steps' => $this->steps",
      "$this->steps = (array) $data['steps'];",
    ),
    { law: 'list-is-array', build: '$entity = new Entity([1, 1]); $entity = $entity->withoutStep(0);' },
  ],
  ListCastToObject: [
    holding('array', { doc: 'list<int>', write: '(object) $this->a', read: "(array) $data['a']" }),
    { law: 'list-is-array', stored: '"a": {}', hint: /no cast/ },
  ],
  Narrowed: [
    holding('int', { write: '$this->a & 0x7fffffff | ($this->a < 0 ? -0x80000000 : 0)' }),
    { before: '2147483648', after: '0' },
  ],
  Cents: [holding('float', { write: '(int) ($this->a * 100)', read: "$data['a'] / 100" }), { property: 'a' }],
  InPlainObject: [
    "final class Money { public function __construct(public int $cents, public string $currency = 'EUR') {} }\n" +
      holding('Money', { write: '$this->a->cents', read: "new Money($data['a'])" }),
    { class: 'InPlainObject\\Entity', property: 'a', path: '->currency', after: "'EUR'" },
  ],
  InSubclass: [
    'abstract class Shape {} class Dot extends Shape {} class Line extends Shape {}\n' +
      holding('Shape', { write: '1', read: 'new Dot()' }),
    { build: '$entity = new Entity(new Line());' },
  ],
  InShape: [
    holding('array', { doc: 'array{x: int, label?: string}', write: "$this->a['x']", read: "['x' => $data['a']]" }),
    { path: "['label']", after: 'missing' },
  ],
  KeysOfMap: [
    holding('array', { doc: 'array<int, bool>', write: 'array_values($this->a)' }),
    { law: 'same-state', property: 'a' },
  ],
  InArrayObject: [
    entity(
      '/** @param list<int> $items */ public function __construct(array $items) { parent::__construct($items); }',
      '',
      '',
      'class Entity extends \\ArrayObject implements Persistable',
    ),
    { law: 'same-state', before: '[1]', hint: /all that the object holds/ },
  ],
  Untyped: [
    entity('private $name; public function __construct($name) { $this->name = $name; }', "'name' => $this->name", ''),
    { property: 'name', before: "'foo'", after: 'null' },
  ],
  UntypedOtherName: [
    entity(
      'private $name; public function __construct($name) { $this->name = $name; }',
      "'title' => $this->name",
      "$this->name = $data['name'];",
    ),
    { law: 'readable', property: 'name' },
  ],
  GrowsOnEachSave: [
    entity('private int $extra;', "'n' => ($this->extra ?? 0) + 1", "$this->extra = $data['n'];"),
    { law: 'same-document', before: '1', after: '2' },
  ],
  NotWrittenAgain: [
    entity(
      'private int $read;',
      "return isset($this->read) ? throw new \\LogicException('no') : [];",
      '$this->read = 1;',
    ),
    { law: 'same-document', error: /LogicException: no/ },
  ],
  ZeroAsNull: [holding('?string', { write: '$this->a ?: null' }), { before: "'0'", after: 'null', hint: /!== null/ }],
  EmptyAsUninitialised: [
    entity(
      'public function __construct(private string $a) {}',
      "'a' => $this->a",
      "if ($data['a'] !== '') { $this->a = $data['a']; }",
    ),
    { before: "''", after: 'uninitialised', hint: /Always assign it/ },
  ],
  Postcode: [
    holding('string', { doc: "'01234'", write: '(int) $this->a', read: "(string) $data['a']" }),
    { before: "'01234'", after: "'1234'", hint: /no zero in front/ },
  ],
  LongNumber: [
    holding('string', { doc: "'9007199254740993'", write: '(float) $this->a', read: "sprintf('%.0f', $data['a'])" }),
    { after: "'9007199254740992'" },
  ],
  NoArm: [
    `enum Size { ${[...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map((name) => `case ${name};`).join('')} }\n` +
      holding('Size', {
        write: 'match (true) { $this->a !== Size::Q => $this->a->name }',
        read: "constant(Size::class . '::' . $data['a'])",
      }),
    { law: 'writable', property: 'a', build: '$entity = new Entity(Size::Q);', hint: /no arm/ },
  ],
  NullNotWritten: [
    holding('?DateTime', {
      write: "$this->a->format('c.v')",
      read: "DateTime::createFromFormat('Y-m-d\\TH:i:sP.v', $data['a'])",
    }),
    { law: 'writable', build: '$entity = new Entity(null);', error: /format\(\) on null/, hint: /\?->/ },
  ],
  NullOfASetter: [
    entity(
      'public ?DateTime $a = null;',
      "'a' => new UTCDateTime($this->a->modify('+0 days'))",
      "$this->a = $data['a']->toDateTime();",
    ),
    { law: 'writable', build: '$entity = new Entity(); $entity->a = null;' },
  ],
  OnlyNullWritten: [holding('?DateTime', { write: '$this->a?->fromat()' }), { law: 'writable', error: /fromat/ }],
  NeverWritten: [holding('int', { write: '$this->b' }), { law: 'writable', error: /Warning: Undefined property/ }],
  NeverInitialised: [
    entity('private ObjectId $id;', "'_id' => $this->id", "$this->id = $data['_id'];"),
    { law: 'writable', hint: /Give it a default/ },
  ],
  WarnsForTwoValues: [
    withTwoFlags("'any' => [1 => true, 2 => true][$this->a + $this->b]"),
    { law: 'writable', error: /Warning: Undefined array key 0/ },
  ],
  TwoValuesNotWritten: [
    withTwoFlags("'share' => 1 / ($this->a + $this->b)"),
    { law: 'writable', build: '$entity = new Entity(false, false);' },
  ],
  EnumWithoutValues: [
    `enum Suit { case Hearts; }\n${entity('public function setSuit(Suit $suit): void { $this->suit = $suit; }', 'return get_object_vars($this);', '')}`,
    { law: 'writable', hint: /->name/ },
  ],
  HalfACharacter: [
    entity('public string $a = "";', "'a' => $this->a, 'key' => substr($this->a, 0, 3)", "$this->a = $data['a'];"),
    { law: 'writable', error: /invalid UTF-8 for field path "key"/, hint: /mb_substr/ },
  ],
  EmptyKey: [
    entity(
      '/** @var array<string, int> */ private array $stock = []; public function addStock(string $sku): void { $this->stock[$sku] = 1; }',
      "'stock' => (object) $this->stock",
      "$this->stock = (array) $data['stock'];",
    ),
    { law: 'writable', build: "$entity = new Entity(); $entity->addStock('');", hint: /empty key/ },
  ],
  NullId: [
    entity('', "'_id' => null", ''),
    { law: 'insertable', field: '_id', error: /E11000/, hint: /'embedded' => true/ },
  ],
  ListAsId: [entity('', "'_id' => [1, 2]", ''), { law: 'insertable', hint: /Give the parts names/ }],
  IdUnexpected: [
    entity('private ?string $id = null;', '', "$this->id = $data['_id'] ?? null;"),
    { law: 'readable', stored: '{}', hint: /An insert adds an ObjectId.*'embedded' => true/ },
  ],
  IdComesFirst: [
    entity(
      'public function __construct(private bool $a) {}',
      "'a' => $this->a, '_id' => true",
      '$this->a = reset($data);',
      'class Entity implements Serializable, Unserializable',
    ),
    { before: 'false', after: 'true' },
  ],
  NewIdEachTime: [
    entity('', "'_id' => new ObjectId()", ''),
    { law: 'same-document', field: '_id', hint: /another id/ },
  ],
  EmptyTimestamp: [
    entity(
      'private object $at; public function __construct() { $this->at = new \\MongoDB\\BSON\\Timestamp(0, 0); }',
      "'at' => $this->at",
      "$this->at = $data['at'];",
    ),
    { before: /\(0, 0\)/, after: /\(1, \d{10}\)/, hint: /present time/ },
  ],
  HashesWhatItRead: [
    holding('string', { write: "password_hash($this->a, PASSWORD_BCRYPT, ['cost' => 4])", doc: 'non-empty-string' }),
    { law: 'steady', before: "'foo'", hint: /do it once/ },
  ],
  HashesItself: [holding('string', { write: '$this->a = md5($this->a)' }), { law: 'steady', property: 'a' }],
  DateDrifts: [
    holding('DateTime', { write: "new UTCDateTime($this->a->modify('+1 hour'))", read: "$data['a']->toDateTime()" }),
    { law: 'steady', before: /01:00:00/, after: /02:00:00/ },
  ],
  CutUnlessMadeUp: [
    entity(
      'private ?string $a = null; public function setA(string $a): void { $this->a = $a; }',
      "'a' => $this->a === null ? uniqid('x', true) : substr($this->a, 0, 255)",
      "$this->a = $data['a'];",
    ),
    { law: 'same-state', after: "str_repeat('x', 255)" },
  ],
  RoundedUnlessNow: [
    holding('?DateTime', {
      write: 'new UTCDateTime($this->a ? $this->a->getTimestamp() * 1000 : null)',
      read: "$data['a']->toDateTime()",
    }),
    { before: /06\.007/, after: /06\.000/ },
  ],
  SecondOfReading: [
    entity(
      'private int $at; public function __construct() { $this->at = time(); }',
      "'at' => $this->at",
      '$this->at = time();',
    ),
    { law: 'same-state', property: 'at' },
  ],
  TimeOfReadingBesideAStamp: [
    holding('DateTime', { write: "new UTCDateTime($this->a), 'saved' => time()", read: 'new DateTime()' }),
    { property: 'a', hint: /present time/ },
  ],
  CoinNotRead: [
    entity(
      'private int $side = 0; public function __construct() { $this->side = random_int(0, 1); }',
      "'side' => $this->side",
      '',
    ),
    { before: '1', after: '0' },
  ],
  DateWithHooks: [
    entity(
      '',
      "'at' => 1",
      '$this->setTime(0, 0);',
      'class Entity extends DateTime implements Serializable, Unserializable',
    ),
    { class: 'DateWithHooks\\Entity', hint: /parent::__construct/ },
  ],
  NoPersistable: [
    entity(
      'public bool $on = true;',
      "'on' => $this->on",
      "$this->on = $data['on'] ?: true;",
      'class Entity implements Serializable, Unserializable',
    ),
    { before: 'false', after: 'true', hint: /drop 0, false/ },
  ],
};

const withoutNamespaces = (statements) => statements.join(' ').replace(/\\\w+\\/g, '');

testEveryExtension('each bug is found once, as the smallest PHP that shows it', async ({ binary }) => {
  const folder = folderOf(Object.fromEntries(Object.entries(BUGS).map(([name, [code]]) => [name, code])));
  const run = await classes(folder, '--php', binary);
  assert.equal(run.code, 1);
  for (const [name, [, expected]] of Object.entries(BUGS)) {
    const { status, problems } = run.of(`${name}\\Entity`);
    const shown = `${name}: ${JSON.stringify(run.of(`${name}\\Entity`), null, 2)}`;
    assert.deepEqual([status, problems.map(({ level }) => level)], ['fail', ['fail']], shown);
    const problem = { ...problems[0], build: withoutNamespaces(problems[0].build) };
    for (const [field, value] of Object.entries(expected))
      (value instanceof RegExp ? assert.match : assert.equal)(problem[field] ?? '', value, `${field} of ${shown}`);
  }
  const { build } = run.of('GapOfObjects\\Entity').problems[0];
  const pasted = `namespace Tests; require '${join(folder, 'GapOfObjects.php')}'; ${build.join(' ')} echo json_encode(array_keys($entity->bsonSerialize()['lines']));`;
  assert.equal(execFileSync(binary, ['-r', pasted], { encoding: 'utf8' }), '[1]');
});

testEveryExtension('maps inside a list fail under the type map that makes them stdClass', async ({ binary }) => {
  const folder = folderOf({ Rows: holding('array', { doc: 'list<array<string, int>>', read: "(array) $data['a']" }) });
  const [problem] = (await classes(folder, '--php', binary, '--type-map', '{}')).of('Rows\\Entity').problems;
  assert.deepEqual([problem.path, problem.before, problem.after], ['[0]', "['foo' => 1]", "(object) ['foo' => 1]"]);
  assert.match(problem.hint, /--type-map/);
});

testEveryExtension('a run has one type map, and says if another would mend some failures', async ({ binary }) => {
  const folder = folderOf({
    Arrays: holding('array', { doc: 'array<string, int>' }),
    Objects: holding('int', { write: "['n' => $this->a]", read: "$data['a']->n" }),
    Lists: holding('array', { doc: 'list<int>' }),
  });
  const run = async (...flags) => {
    const { report, stdout } = await classes(folder, '--php', binary, '--runs', '20', ...flags);
    const failed = report.classes.filter(({ status }) => status === 'fail').map(({ name }) => name.split('\\')[0]);
    return [failed, report.typeMap, stdout.split('\n')[1]];
  };
  const ALL_ARRAYS = { array: 'array', document: 'array' };
  const [ofDefault, ofArrays, ofLibrary] = await Promise.all([
    run(),
    run('--type-map', JSON.stringify(ALL_ARRAYS)),
    run('--bootstrap', library()),
  ]);
  assert.deepEqual(ofDefault.slice(0, 2), [['Arrays'], {}]);
  assert.match(
    ofDefault[2],
    /would mend 1 problem.*the extension's default.*--type-map '\{"array":"array","document":"array"\}'/,
  );
  assert.deepEqual(ofArrays.slice(0, 2), [['Objects'], ALL_ARRAYS]);
  assert.match(ofArrays[2], /--type-map '\{\}'/);
  assert.deepEqual([ofLibrary[0], ofLibrary[1].array], [['Arrays', 'Lists', 'Objects'], 'MongoDB\\Model\\BSONArray']);
  assert.match(ofLibrary[2], /would mend 3 problems. This run read with mongodb\/mongodb's/);
});

testEveryExtension('a bug is reported once, under the class that owns it', async ({ binary }) => {
  const folder = folderOf({
    Inner:
      LOST_NULL('Note') +
      entity('', '', "throw new \\LogicException('never');", 'class Unreadable implements Persistable'),
    Outer: [
      holding('array', { name: 'Sound', doc: '\\Inner\\Note[]' }),
      entity(
        'public int $n = 1; public function __construct(private \\Inner\\Note $a) {}',
        "'a' => $this->a",
        "$this->a = $data['a'];",
        'class Buggy implements Persistable',
      ),
      holding('\\Inner\\Unreadable', { name: 'Hidden' }),
    ].join(''),
    Pair: [
      entity(
        'public ?Right $right = null; public int $lost = 1;',
        "'right' => $this->right",
        "$this->right = $data['right'];",
        'class Left implements Persistable',
      ),
      holding('?Left', { name: 'Right' }),
    ].join(''),
    Twice: [
      entity(
        'private array $all = [];',
        'return $this->all;',
        '$this->all = $data;',
        'class Bag implements Persistable',
      ),
      holding('Bag', { name: 'Holder' }),
    ].join(''),
  });
  const verdicts = ({ report }) =>
    report.classes.map(({ name, status, problems }) =>
      [name, status, ...problems.filter(({ level }) => level === 'fail').map((each) => each.property ?? each.law)].join(
        ' ',
      ),
    );
  const outer = ['Outer\\Sound pass', 'Outer\\Buggy fail n', 'Outer\\Hidden not checked'];
  const inner = ['Inner\\Note fail note', 'Inner\\Unreadable fail readable'];
  assert.deepEqual(verdicts(await classes(folder, '--php', binary, '--type-map', '{}')), [
    ...[...inner, ...outer, 'Pair\\Left fail lost', 'Pair\\Right pass'],
    ...['Twice\\Bag pass', 'Twice\\Holder fail keys-once'],
  ]);
  const flags = ['--php', binary, '--bootstrap', join(folder, 'Inner.php')];
  assert.deepEqual(verdicts(await classes(join(folder, 'Outer.php'), ...flags)), [...outer, ...inner]);
});

testEveryExtension(
  "a held class that can't be written is reported, even outside the given files",
  async ({ binary }) => {
    const folder = folderOf({
      Inner:
        holding('int', { name: 'Always', write: '$this->b' }) +
        holding('int', { name: 'Sometimes', write: "$this->a, 'b' => 1 / $this->a" }),
      Outer: holding('\\Inner\\Always|\\Inner\\Sometimes'),
    });
    const { report } = await classes(
      join(folder, 'Outer.php'),
      '--php',
      binary,
      '--bootstrap',
      join(folder, 'Inner.php'),
    );
    assert.deepEqual(report.classes.map(({ name, status }) => `${name} ${status}`).sort(), [
      'Inner\\Always fail',
      'Inner\\Sometimes fail',
      'Outer\\Entity pass',
    ]);
  },
);

testEveryExtension('problems that classes inherit from one hook stand together', async ({ binary }) => {
  const base = entity(
    '',
    'return get_object_vars($this);',
    'foreach (array_keys(get_object_vars($this)) as $key) { $this->$key = $data[$key] ?? $this->$key; }',
    'abstract class Base implements Persistable',
  );
  const folder = folderOf({
    Kin: `${base} class One extends Base { public ?int $a = 1; } ${LOST_NULL('Other')} class Two extends Base { public ?bool $b = true; }`,
  });
  const { stdout } = await classes(folder, '--php', binary);
  assert.deepEqual(
    stdout.match(/^FAIL \S+|^ +Kin\S+$/gm).map((line) => line.trim()),
    ['FAIL Kin\\One::$a:', 'Kin\\Two::$b', 'FAIL Kin\\Other::$note:'],
  );
});
