import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs } from '../../scripts/dev/testing/needs.js';
import { assertTable, entity, holding, keeping } from './testing/entities.js';

const [{ binary, version }] = EXTENSIONS;
const needsPhp = needs(version !== '', 'PHP with ext-mongodb');

/** It can't be read unless the condition holds for `$a`. */
const only = (type, doc, condition, before = '') => [
  before + holding(type, { doc, read: `(fn ($a) => ${condition} ? $a : throw new \\Exception())($data['a'])` }),
  'pass',
];
const SUIT = "enum Suit: string { case Hearts = 'h'; case Spades = 's'; }";
const STATUS = "class Status { const OPEN = 'open', SHUT = 'shut'; } class Size { const ALL = ['s' => 1, 'l' => 2]; }";
const LISTING = `/** @template T */ ${keeping('/** @param list<T> $items */ public function __construct(protected array $items) {}', [], 'class Listing implements Persistable')}`;

test("a value keeps to its docblock's type", needsPhp, async () => {
  const table = {
    Lowercase: only('string', 'lowercase-string', '$a === strtolower($a)'),
    Uppercase: only('string', 'non-empty-uppercase-string', "$a !== '' && $a === strtoupper($a)"),
    Truthy: only('string', 'non-falsy-string', '$a'),
    Numeric: only('string', 'numeric-string', 'is_numeric($a)'),
    ValueOfEnum: only('string', 'value-of<Suit>', 'Suit::tryFrom($a)', SUIT),
    ValueOfConstant: only('int', 'value-of<Size::ALL>', 'in_array($a, Size::ALL)', STATUS),
    KeyOfConstant: only('string', 'key-of<Size::ALL>', 'isset(Size::ALL[$a])', STATUS),
    OthersConstants: only('string', 'Status::*', "in_array($a, ['open', 'shut'])", STATUS),
    ClassString: only(
      'string',
      'class-string<Shape>',
      'new $a() instanceof Shape',
      'interface Shape {} class Dot implements Shape {} class Line implements Shape {}',
    ),
    Range: only('int', 'int<-1_000, 1_000>', 'abs($a) <= 1000'),
    Commented: only(
      'array',
      'array{\n * 0: int, // first\n * 1: bool // second\n * }',
      'is_int($a[0]) && is_bool($a[1])',
    ),
    Imported: only(
      'int',
      'Id',
      '$a > 0',
      '/** @phpstan-type Key positive-int */ class Keys {} /** @phpstan-import-type Key from Keys as Id */',
    ),
    BoundTemplate: only('mixed', 'T', 'is_int($a)', '/** @template T of int */'),
    SomeCases: [
      'enum Level { case Low1; case Low2; case High; }' +
        holding('Level', {
          doc: 'Level::Low*',
          write: '$this->a === Level::Low1',
          read: "$data['a'] ? Level::Low1 : Level::Low2",
        }),
      'pass',
    ],
    ClassNamedNumber: [
      holding('int', { name: 'Number' }) +
        holding('array', { doc: 'list<Number>', write: 'array_map(fn (Number $n) => $n, $this->a)' }),
      'pass',
    ],
    FromAnInterface: [
      'interface Sized { /** @param positive-int $n */ public function grow(int $n): void; }' +
        entity(
          'private int $a = 1; public function grow(int $by): void { $this->a = $by; }',
          "'a' => abs($this->a)",
          "$this->a = $data['a'];",
          'class Entity implements Persistable, Sized',
        ),
      'pass',
    ],
  };
  const run = await assertTable(table, '--php', binary, '--runs', '40');
  for (const name of Object.keys(table)) assert.deepEqual(run.of(`${name}\\Entity`).properties.tested, ['a'], name);
});

test('all that a type allows is tried, and a type that is not understood fails no class', needsPhp, async () => {
  const failsFor = (value) => `fail $a: $entity = new Entity(${value});`;
  const run = await assertTable(
    {
      MixedMap: [holding('mixed'), failsFor("['foo' => 'foo']")],
      MixedList: [
        holding('mixed', {
          read: "is_array($data['a']) ? null : json_decode(json_encode($data['a']), true, flags: 0)",
          write: 'is_float($this->a) ? throw new \\Exception() : $this->a',
        }),
        failsFor('[]'),
      ],
      Subclass: [
        'class Address {} class Business extends Address {}' +
          holding('Address', { write: '1', read: 'new Address()' }),
        failsFor('new Business()'),
      ],
      Argument: [
        LISTING + holding('Listing', { doc: 'Listing<DateTimeImmutable>' }),
        failsFor("new Listing([new \\DateTimeImmutable('2001-02-03')])"),
      ],
      ArgumentOfParent: [
        `${LISTING} /** @extends Listing<DateTime> */ class Entity extends Listing {}`,
        /^fail \$items: .*new \\DateTime/,
      ],
      EndlessArgument: [
        `/** @template T */ ${keeping('/** @var Entity<list<T>>|null */ public ?Entity $next = null;')}`,
        'pass',
      ],
      OpenShape: [
        holding('array', { doc: 'array{id: int, ...}', read: "['id' => $data['a']->id]" }),
        failsFor("['id' => 1, 'other' => 'foo']"),
      ],
      UnknownWord: [holding('string', { doc: 'slug-string', write: 'strtolower($this->a)' }), /^not checked/],
      UnknownAlias: [holding('string', { doc: 'Currency', read: "['EUR' => 'EUR'][$data['a']]" }), /^not checked/],
      UnknownSyntax: [holding('array', { doc: "Rows['first']", read: "[$data['a'][0]]" }), /^not checked/],
      AnyObject: [holding('object'), 'pass'],
    },
    ...['--php', binary],
  );
  assert.match(run.of('UnknownWord\\Entity').reason, /type for \$a of Entity is not understood/);
  assert.match(run.of('Subclass\\Entity').problems[0].hint, /another class/);
});

test('settings hold for a trait, and a factory serves any type', needsPhp, async () => {
  const settings = tempFile(
    'settings.php',
    `<?php return [
      Ignores\\Events::class => ['ignore' => ['events' => 'Why.']],
      Records\\Entity::class => ['ignore' => ['events' => 'Why.', 'log' => 'Why.']],
      DateTime::class => ['factory' => fn (bool $isLate) => new DateTime($isLate ? '2002-01-01' : '2001-01-01')],
      Clocked\\Clock::class => ['factory' => fn (int $now) => new class ($now) implements Clocked\\Clock { public function __construct(public int $now) {} }],
    ];`,
  );
  await assertTable(
    {
      Ignores: [
        'trait Events { private int $events = 0; } trait Root { use Events; }' +
          keeping('use Root; private int $a = 0; public function go(): void { $this->a++; $this->events++; }', [
            'events',
          ]),
        'pass',
      ],
      Records: [
        keeping(
          `private int $events = 0; private int $lost = 0; private ?int $log = null;
          public function go(): void { $name = 'lost'; $this->$name = 1; $this->events++; }
          public function setLog(int $log): void { $this->log = $log; $name = 'lost'; $this->$name = 2; }`,
          ['events', 'lost'],
        ),
        'fail $lost: $entity = new Entity(); $entity->go();',
      ],
      WholeDays: [
        holding('DateTime', { write: "$this->a->format('Y-m-d')", read: "new DateTime($data['a'])" }),
        'pass',
      ],
      Clocked: [
        'interface Clock {}' +
          keeping('private int $at = 0; public function stamp(Clock $clock): void { $this->at = $clock->now; }'),
        'pass',
      ],
    },
    ...['--php', binary, '--settings', settings],
  );
});

const tags = (type, doc, write, read) =>
  entity(
    `/** @var ${doc} */ private ${type} $tags; public function __construct() { $this->tags = ${read.replace(/\(.*/, '()')}; }
    public function addTag(string $tag): void { $this->tags->add($tag); }
    public function removeTag(string $tag): void { $this->tags->removeElement($tag); }`,
    `'tags' => $this->tags->${write}()`,
    `$this->tags = ${read};`,
  );

test("an application's own collection is compared by its elements, and by what else it has", needsPhp, async () => {
  const BAG = `/** @template T */ class Bag implements \\Iterator {
    private int $at = 0;
    /** @param list<T> $all */ public function __construct(public array $all = [], public int $limit = 0) {}
    public function current(): mixed { return $this->all[$this->at]; } public function key(): int { return $this->at; }
    public function next(): void { $this->at++; } public function rewind(): void { $this->at = 0; }
    public function valid(): bool { return $this->at < count($this->all); }
  }`;
  const bag = (read) => BAG + holding('Bag', { doc: 'Bag<int>', write: '[[...$this->a], $this->a->limit]', read });
  await assertTable(
    { Whole: [bag("new Bag(...$data['a'])"), 'pass'], NoLimit: [bag("new Bag($data['a'][0])"), /^fail \$a: .*limit/] },
    ...['--php', binary],
  );
});

test("PHP's own containers are compared by their elements", needsPhp, async () => {
  const filled = (type, add) =>
    entity(
      `private ${type} $a; public function __construct() { $this->a = new ${type}(); } public function add(int $n): void { $this->a${add}; }`,
      "'count' => count($this->a)",
      `$this->__construct(); for (; count($this->a) < $data['count'];) { $this->add(1); }`,
    );
  const adds = {
    SplQueue: '->enqueue($n)',
    SplMinHeap: '->insert($n)',
    SplPriorityQueue: '->insert($n, 1)',
    SplObjectStorage: "->offsetSet((object) ['n' => $n])",
    SplFixedArray: ' = \\SplFixedArray::fromArray([$n])',
    ArrayObject: '->append($n)',
    ArrayIterator: '->append($n)',
  };
  const rows = Object.entries(adds).map(([type, add]) => [
    type,
    [filled(`\\${type}`, add), 'fail $a: $entity = new Entity(); $entity->add(0);'],
  ]);
  await assertTable(Object.fromEntries(rows), '--php', binary, '--runs', '30');
});

test("a class in Composer's folder is a library's, whatever that folder is called", needsPhp, async () => {
  const bootstrap = tempFile(
    'autoload.php',
    `<?php namespace Composer\\Autoload;
    class ClassLoader { public static function getRegisteredLoaders(): array { return [__DIR__ => null]; } }
    class Id { private int $cache = 0; public function __construct(private string $text) {} public function __toString(): string { $this->cache++; return $this->text; } }`,
  );
  const ID = '\\Composer\\Autoload\\Id';
  const table = { Holds: [holding(ID, { write: '(string) $this->a', read: `new ${ID}($data['a'])` }), 'pass'] };
  await assertTable(table, '--php', binary, '--bootstrap', bootstrap, '--runs', '20');
});

const LIBRARIES = ['Doctrine/Common/Collections', 'Symfony/Component/Uid', 'Carbon', 'Ramsey/Uuid', 'Brick/Math'].map(
  (folder) => `/usr/share/php/${folder}/autoload.php`,
);

test(
  'the values and collections of libraries need no settings',
  needs(version !== '' && LIBRARIES.every(existsSync), "Debian's packages of five PHP libraries, which .ci/run names"),
  async () => {
    const bootstrap = tempFile('bootstrap.php', `<?php ${LIBRARIES.map((file) => `require_once '${file}';`).join('')}`);
    const DOCTRINE = 'use Doctrine\\Common\\Collections\\{ArrayCollection, Collection};';
    const collection = (doc, write) =>
      DOCTRINE + tags('Collection', doc, write, "new ArrayCollection((array) $data['tags'])");
    const asText = (type, read) => holding(type, { write: '(string) $this->a', read: `${read}($data['a'])` });
    const passed = (doc, write) =>
      DOCTRINE +
      holding('Collection', { doc, write: `$this->a->${write}()`, read: "new ArrayCollection((array) $data['a'])" });
    const run = await assertTable(
      {
        WithGap: [collection('Collection<int, string>', 'toArray'), /^fail \$tags: [^$]*(\$entity[^$]*){4}$/],
        WithGapInOldStyle: [collection('Collection|string[]', 'toArray'), /^fail \$tags/],
        Renumbered: [collection('Collection<int, string>', 'getValues'), 'pass'],
        Given: [passed('Collection<int, positive-int>', 'getValues'), 'pass'],
        LosesKeys: [passed('Collection<string, int>', 'getValues'), /^fail \$a: .*ArrayCollection\(\['foo' => 1\]\)/],
        SymfonyUuid: [asText('\\Symfony\\Component\\Uid\\Uuid', '\\Symfony\\Component\\Uid\\Uuid::fromString'), 'pass'],
        RamseyUuid: [asText('\\Ramsey\\Uuid\\UuidInterface', '\\Ramsey\\Uuid\\Uuid::fromString'), 'pass'],
        NewUuid: [asText('\\Ramsey\\Uuid\\UuidInterface', '(fn () => \\Ramsey\\Uuid\\Uuid::uuid4())'), /^fail \$a/],
        Decimal: [
          holding('\\Brick\\Math\\BigDecimal', {
            write: 'new Decimal128((string) $this->a)',
            read: "\\Brick\\Math\\BigDecimal::of((string) $data['a'])",
          }),
          'pass',
        ],
        Dated: [
          holding('\\Carbon\\CarbonInterface', {
            write: 'new UTCDateTime($this->a)',
            read: "\\Carbon\\Carbon::instance($data['a']->toDateTime())",
          }),
          'pass',
        ],
      },
      ...['--php', binary, '--bootstrap', bootstrap],
    );
    assert.match(run.of('NewUuid\\Entity').problems[0].build[0], /Uuid::fromString\('[\da-f-]{36}'\)/);
    assert.equal(run.of('WithGap\\Entity').problems[0].law, 'list-is-array');
    for (const { name, status, properties, notes } of run.report.classes)
      if (status === 'pass') assert.deepEqual([properties.untested, notes], [[], []], name);
  },
);
