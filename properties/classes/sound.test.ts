import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../scripts/testing/cli.js';
import { testEveryExtension } from '../../scripts/testing/needs.js';
import { classes, entity, folderOf, holding, library } from './testing/entities.js';

const refuse = (condition) => `if (${condition}) { throw new InvalidArgumentException(); }`;
const CALLED = join(tempFolder(), 'called');

const SOUND = {
  Scalars: holding('int|float|string|bool|null'),
  BsonTypes: holding('ObjectId|UTCDateTime|Decimal128|\\MongoDB\\BSON\\Binary|\\MongoDB\\BSON\\Timestamp'),
  Dates: holding('DateTimeInterface', {
    write: 'new UTCDateTime($this->a)',
    read: "$data['a']->toDateTime()->setTimezone(new \\DateTimeZone('Asia/Tokyo'))",
  }),
  Milliseconds: holding('int', {
    write: 'new UTCDateTime($this->a)',
    read: "(int) $data['a']->toDateTime()->format('U') * 1000 + (int) $data['a']->toDateTime()->format('v')",
  }),
  Year: holding('int', {
    write: 'new UTCDateTime((new DateTime("@0"))->setDate($this->a, 1, 1))',
    read: "(int) $data['a']->toDateTime()->format('Y')",
  }),
  Enums: `enum Suit: int { case Hearts = 0; case Clubs = 1; }\n${holding('?Suit', { read: "$data['a'] === null ? null : Suit::from($data['a'])" })}`,
  Decimal: holding('string', { write: 'new Decimal128($this->a)', read: "(string) $data['a']" }),
  Validates: entity(
    `private const STATES = ['open', 'shut'];
    public function __construct(private string $mail, private string $id, private string $state, private int $year) {
        ${refuse('!filter_var($mail, FILTER_VALIDATE_EMAIL)')}
        ${refuse('!in_array($state, self::STATES)')}
        ${refuse('$year < 1900')}
    }`,
    "'mail' => $this->mail, '_id' => new ObjectId($this->id), 'state' => $this->state, 'year' => $this->year",
    "$this->__construct($data['mail'], (string) $data['_id'], $data['state'], $data['year']);",
  ),
  ValidatesInALoop: entity(
    'public function __construct(private string $a, private string $b) {}',
    "return array_map(fn ($id) => new ObjectId($id), ['a' => $this->a, 'b' => $this->b]);",
    "$this->__construct((string) $data['a'], (string) $data['b']);",
  ),
  ValidatedByHolder:
    'final class Id { public function __construct(public readonly string $hex) {} }\n' +
    holding('Id', { write: 'new ObjectId($this->a->hex)', read: "new Id((string) $data['a'])" }),
  NeedsSetters: entity(
    'public string $a; /** @var string */ private $b; public function setB(string $b): void { $this->b = $b; }',
    'return get_object_vars($this);',
    "$this->a = $data['a']; $this->setB($data['b']);",
  ),
  Renumbers: entity(
    `/** @var list<string> */ private array $tags = [];
    public function addTag(string $tag): void { $this->tags[] = $tag; }
    public function removeTag(string $tag): void { ${refuse('!in_array($tag, $this->tags)')} $this->tags = array_diff($this->tags, [$tag]); }`,
    "'tags' => array_values($this->tags)",
    "$this->tags = $data['tags'];",
  ),
  KeyedByStrings: entity(
    '/** @var int[] */ private array $stock = []; public function addStock(string $sku, int $count): void { $this->stock[$sku] = $count; }',
    "'stock' => $this->stock",
    "$this->stock = (array) $data['stock'];",
  ),
  IdOfTheInsert: entity(
    'private ?string $id = null;',
    "return $this->id ? ['_id' => new ObjectId($this->id)] : [];",
    "$this->id = (string) $data['_id'];",
  ),
  IdOfTheWrite: entity(
    'private ?ObjectId $id = null;',
    "'_id' => $this->id ?? new ObjectId(), 'nonce' => bin2hex(random_bytes(8))",
    "$this->id = $data['_id'];",
  ),
  SetsOnWriting: entity(
    'private int $version = 0;',
    "return ['version' => ++$this->version];",
    "$this->version = $data['version'];",
  ),
  Stamps: entity(
    'private ?DateTime $at = null; private int $second = 0; private string $day = "";',
    "'at' => new UTCDateTime(), 'second' => time(), 'day' => date('Y-m-d')",
    "usleep(1100); $this->at = $data['at']->toDateTime(); $this->second = $data['second']; $this->day = $data['day'];",
  ),
  OnlyEmbedded: entity(
    'public function __construct(private int $x) {}',
    "'x' => $this->x",
    '$this->__construct(...$data);',
    'class Entity implements Serializable, Unserializable',
  ),
  Tree: entity(
    `/** @var self[] */ private array $children = []; private ?self $parent = null;
    public function addChild(self $child): void { $this->children[] = $child; $child->parent = $this; }`,
    "'children' => $this->children",
    "foreach ($data['children'] as $child) { $this->addChild($child); }",
  ),
  Variadic: entity(
    'private array $all; public function __construct(int $first = 0, int ...$rest) { $this->all = [$first, ...$rest]; }',
    "'all' => $this->all",
    "$this->all = $data['all'];",
  ),
  UntypedId: entity(
    'public $id;',
    "'_id' => empty($this->id) ? new ObjectId() : new ObjectId($this->id)",
    "$this->id = (string) $data['_id'];",
  ),
  FillsACache: entity(
    'private ?string $slug = null; public function __construct(private string $title) {}',
    "'title' => $this->title, 'slug' => $this->slug ??= strtolower($this->title)",
    "$this->title = $data['title'];",
  ),
  Constants: entity(
    "const ON_A = 'a', ON_B = 'b', OFF = 'c'; /** @var self::ON_* */ public string $on = 'a';",
    "'on' => $this->on",
    "$this->on = match ($data['on']) { 'a' => 'a', 'b' => 'b' };",
  ),
  Templates: `/** @template T */ ${holding('mixed', { doc: 'T' })}`,
  Quiet: entity(
    'public int $a = 1;',
    "'a' => $this->a",
    "echo 'text'; $this->a = $data['a']; $this->dynamic = @$data['b'];",
  ),
  ForTheLibrary: holding('array', { doc: 'list<int>', read: "$data['a']->getArrayCopy()" }),
  BareArray: holding('array'),
  OtherMethods: entity(
    `private int $secret = 1;
    ${['delete()', 'remove()', 'withdraw(int $n)', 'address()', 'settle()'].map((each) => `public function ${each}: void { touch('${CALLED}'); }`).join(' ')}
    public static function setDefault(int $n): void { touch('${CALLED}'); }`,
    '',
    '',
  ),
};

const WARNED = {
  EmptyToNull: holding('?string', { write: '$this->a ?: null' }),
  SameNumber: holding('string', {
    doc: 'numeric-string',
    write: '(float) $this->a',
    read: "number_format($data['a'], 2)",
  }),
  IdAsText: holding('string|ObjectId', { write: 'new ObjectId((string) $this->a)' }),
  Flag: entity('private bool $isNew = true;', '', '$this->isNew = false;'),
  NullAdded: entity('private ?int $a;', 'return get_object_vars($this);', "$this->a = $data['a'] ?? null;"),
};

const NOT_CHECKED = {
  Refuses: [
    entity(`public function __construct(string $iban) { ${refuse("!str_starts_with($iban, 'DE0')")} }`, '', ''),
    /No Refuses\\Entity could be built: InvalidArgumentException.*'examples'/,
  ],
  NeverWritten: [
    entity('', "return throw new \\LogicException('unsaved');", ''),
    /could be written: LogicException: unsaved/,
  ],
  PrivateConstructor: [
    entity('private function __construct() {}', '', ''),
    /no constructor that may be called.*'factory'/,
  ],
  NeedsAService: [holding('\\PDO|\\SplFileObject|\\Closure|\\Countable'), /There is no value for \$a/],
  NeedsItself: [holding('self'), /Each NeedsItself\\Entity needs another/],
  NearlyAllRefused: [
    entity(
      [...'ABCDEFGH'].map((name) => `public function remove${name}(): void { ${refuse('true')} }`).join(' '),
      '',
      '',
    ),
    /Only \d+ objects were accepted/,
  ],
  FromAggregation: [entity('private int $total;', '', "$this->total = $data['total'];"), /marked DOUBT/],
  Unwritable: [holding('?DateTime', { write: '$this->a?->fromat()' }), /No object with a value for \$a .*fromat/],
  UnwritableBySetter: [
    `enum Suit { case Hearts; }\n${entity('public function setSuit(Suit $suit): void { $this->suit = $suit; }', 'return get_object_vars($this);', '')}`,
    /No object with a value for Entity::setSuit/,
  ],
  BareArrayAsMap: [
    holding('array', { write: "['x' => $this->a['x'] ?? 0]", read: "(array) $data['a']" }),
    /marked DOUBT/,
  ],
  WrongGuess: [
    entity(
      'private $a; public function __construct($a) { $this->a = $a; }',
      "'a' => $this->a",
      "$this->a = (array) $data['a'];",
    ),
    /marked DOUBT/,
  ],
  WrongGuessInArray: [
    holding('array', { read: "array_map(fn ($row) => ['id' => $row->id], (array) $data['a'])" }),
    /marked DOUBT/,
  ],
};

testEveryExtension('sound classes pass, on any seed', async ({ binary }) => {
  const folder = folderOf(SOUND);
  for (const seed of ['1', '2']) {
    const run = await classes(
      folder,
      '--php',
      binary,
      '--bootstrap',
      library(),
      '--seed',
      seed,
      '--runs',
      '40',
      '--strict',
    );
    assert.equal(run.code, 0, run.stdout + run.stderr);
    assert.deepEqual(
      run.report.classes.map(({ name, objects }) => [name, objects]).sort(),
      Object.keys(SOUND)
        .map((name) => [`${name}\\Entity`, 40])
        .sort(),
    );
    assert.match(run.of('ForTheLibrary\\Entity').notes[0], /needs mongodb\/mongodb's type map/);
    assert.match(run.of('BareArray\\Entity').notes.join(), /A docblock would test more/);
    assert.match(run.of('Validates\\Entity').notes[0], /\$mail .* is always 'foo@example.com'/);
    assert.match(run.of('OnlyEmbedded\\Entity').notes[0], /only inside another document/);
  }
  assert.ok(!existsSync(CALLED));
});

testEveryExtension('a harmless change is a warning, which counts only with --strict', async ({ binary }) => {
  const run = await classes(folderOf(WARNED), '--php', binary);
  assert.equal(run.code, 0, run.stdout);
  for (const { name, status, problems } of run.report.classes)
    assert.deepEqual([name, status, problems.map(({ level }) => level)], [name, 'pass', ['warn']]);
  assert.equal((await classes(folderOf(WARNED), '--php', binary, '--strict')).code, 1);
});

testEveryExtension('a class that could not be tried neither passes nor fails', async ({ binary }) => {
  const cases = {
    ...NOT_CHECKED,
    NoLibrary: [SOUND.ForTheLibrary, /seems to need mongodb\/mongodb.*composer install/],
  };
  const run = await classes(
    folderOf(Object.fromEntries(Object.entries(cases).map(([name, [code]]) => [name, code]))),
    '--php',
    binary,
  );
  assert.equal(run.code, 2, run.stdout);
  for (const [name, [, reason]] of Object.entries(cases))
    assert.match(run.of(`${name}\\Entity`).reason ?? '', reason, name);
});

testEveryExtension('what a passing class was not given is noted', async ({ binary }) => {
  const code = entity(
    `private ?DateTime $at; public function __construct(?DateTime $at, ?\\Countable $counter) { $this->at = $at; }
    public function setIban(string $iban): void { ${refuse('true')} }`,
    "'at' => $this->at->format(DATE_RFC3339_EXTENDED)",
    "$this->at = new DateTime($data['at']);",
  );
  const { status, notes } = (await classes(folderOf({ Partly: code }), '--php', binary)).of('Partly\\Entity');
  assert.equal(status, 'pass');
  assert.match(
    notes.join('\n'),
    /\$at .* may be null, but then.*\n\$counter .* is always empty.*\nEntity::setIban\(\) is left out/,
  );
});
