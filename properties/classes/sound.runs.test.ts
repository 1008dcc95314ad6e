import assert from 'node:assert/strict';
import { quote } from 'shell-quote';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding, library } from './testing/entities.js';

const refuse = (condition) => `if (${condition}) { throw new InvalidArgumentException(); }`;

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
    '/** @var int[] */ private array $stock = []; public function addStock(string $sku, int $count): void { $this->stock["#$sku"] = $count; }',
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
  Token: holding('string', {
    write: "$this->a, 'expires' => new UTCDateTime(new DateTime('+30 days')), 'bucket' => random_int(0, 99)",
  }),
  RareFlag: holding('int', { write: "$this->a, 'isSampled' => random_int(0, 19) === 0" }),
  RandomKey: holding('int', { write: "$this->a, 'log' => [uniqid('k', true) => 1]" }),
  ReadsItsExpiry: entity('private int $until = 0;', "'until' => time() + 86400 * 30", "$this->until = $data['until'];"),
  TokenOfFirstWrite: entity(
    'private ?string $token = null;',
    "'token' => $this->token ?? bin2hex(random_bytes(8))",
    "$this->token = $data['token'];",
  ),
  TextIdOfTheWrite: entity(
    "private string $id = '';",
    "'_id' => $this->id ?: uniqid('', true)",
    "$this->id = $data['_id'];",
  ),
  StampedByServer: entity(
    'private ?object $at = null;',
    "'at' => new \\MongoDB\\BSON\\Timestamp(0, 0)",
    "$this->at = $data['at']->getTimestamp() > 0 ? $data['at'] : throw new \\LogicException();",
  ),
  OddKeys: entity('', "'_id' => ['shop' => 1], 'a.b' => 1, '$c' => 1", ''),
  DateWithHooks: entity(
    '',
    "'at' => new UTCDateTime($this)",
    "parent::__construct($data['at']->toDateTime()->format('Y-m-d H:i:s.vP'));",
    'class Entity extends DateTimeImmutable implements Serializable, Unserializable',
  ),
  WaitsForAMethod: entity(
    'private int $n; public function __construct(bool $isReady) { $isReady && $this->count(); } public function count(): void { $this->n = 1; }',
    "'n' => $this->n",
    "$this->n = $data['n'];",
  ),
  Stamps: entity(
    'private ?DateTime $at = null; private int $second = 0; private string $day = "";',
    "'at' => new UTCDateTime(), 'second' => time(), 'day' => date('Y-m-d')",
    "usleep(1100); $this->at = $data['at']->toDateTime(); $this->second = $data['second']; $this->day = $data['day'];",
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
  BareArray: holding('array'),
  AnArrayObject: entity(
    '',
    "'all' => $this->getArrayCopy()",
    "$this->exchangeArray($data['all']);",
    'class Entity extends \\ArrayObject implements Persistable',
  ),
  Queries: entity(
    `private int $asked = 1;
    public function count(): int { return $this->asked++; }
    public function untyped() { return $this->asked++; }
    public function parent(): ?self { $this->asked++; return null; }
    public function elements(): \\Countable { $this->asked++; return new \\ArrayObject(); }
    public function __invoke(): void { $this->asked++; }
    private function hidden(): void { $this->asked++; }
    private static int $default = 0; public static function setDefault(int $n): void { self::$default = 1; }`,
    'return self::$default ? throw new \\Error() : [];',
    '',
    'class Entity implements Persistable, \\Countable',
  ),
};

const FOR_THE_LIBRARY = holding('array', { doc: 'list<int>', read: "$data['a']->getArrayCopy()" });

const WARNED = {
  EmptyToNull: holding('?string', { write: "$this->a === '' ? null : $this->a" }),
  Counter: entity(
    'private int $version = 0;',
    "return ['version' => ++$this->version];",
    "$this->version = $data['version'];",
  ),
  Nonce: entity(
    "private string $nonce = '';",
    "'nonce' => 'n' . bin2hex(random_bytes(8))",
    "$this->nonce = $data['nonce'];",
  ),
  HashedOnce: holding('string', {
    doc: 'non-empty-string',
    write: "password_get_info($this->a)['algo'] ? $this->a : password_hash($this->a, PASSWORD_BCRYPT, ['cost' => 4])",
  }),
  NullAsNow: holding('?UTCDateTime', { write: '$this->a ?? new UTCDateTime()' }),
  NowInSeconds: entity(
    'private DateTime $at; public function __construct() { $this->at = new DateTime(); }',
    "'at' => $this->at->format(DATE_ATOM)",
    "$this->at = new DateTime($data['at']);",
  ),
  NullAwaitsSetter: entity(
    'private ?DateTime $at = null; public function setPaid(DateTime $when): void { $this->at = $when; }',
    "'at' => $this->at->format(DATE_RFC3339_EXTENDED)",
    "$this->at = new DateTime($data['at']);",
  ),
  SameNumber: holding('string', {
    doc: 'numeric-string',
    write: '(float) $this->a',
    read: "number_format($data['a'], 2)",
  }),
  IdAsText: holding('string|ObjectId', { write: 'new ObjectId((string) $this->a)' }),
  Flag: entity('private bool $isNew = true;', '', '$this->isNew = false;'),
  DateInMixed: holding('mixed', { read: "is_object($data['a']) ? (array) $data['a'] : $data['a']" }),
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
      `public function __construct(${[...'abcdefghijklmnop'].map((name) => `bool $${name}`)}) { ${refuse('array_sum(func_get_args()) < 15')} }`,
      '',
      '',
    ),
    /Only \d+ objects were accepted/,
  ],
  FromAggregation: [entity('private int $total;', '', "$this->total = $data['total'];"), /marked DOUBT/],
  NotInstalled: [holding('int', { read: "\\Lib\\Number::of($data['a'])" }), /It needs Lib\\Number, which is not there/],
  NoSuchFunction: [holding('int', { write: '\\lib_encode($this->a)' }), /It needs lib_encode\(\)/],
  SetterNotCalled: [
    entity(
      'private ?\\PDO $db = null; public function setDb(\\PDO $db): void { $this->db = $db; }',
      "'a' => $this->db->name",
      '',
    ),
    /may need a setter that could not be called/,
  ],
  GuessNotWritten: [
    holding('array', { write: 'array_map(fn ($row) => $row->id, $this->a)' }),
    /\$a of Entity is a guess/,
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
    const run = await classes(folder, '--php', binary, '--seed', seed, '--runs', '40', '--strict');
    assert.equal(run.code, 0, run.stdout + run.stderr);
    assert.deepEqual(
      run.report.classes.map(({ name, objects }) => [name, objects]).sort(),
      Object.keys(SOUND)
        .map((name) => [`${name}\\Entity`, 40])
        .sort(),
    );
    assert.match(run.of('Token\\Entity').notes[0], /not compared: "bucket", "expires"\./);
    assert.match(run.of('Stamps\\Entity').notes[0], /not compared: "at", "day", "second"\./);
    assert.match(run.of('Decimal\\Entity').notes[0], /'foo' for \$a .* are refused.*Decimal128/);
    assert.match(run.of('BareArray\\Entity').notes.join(), /A docblock would test more/);
    assert.deepEqual(run.of('Validates\\Entity').properties.tested, ['mail', 'id', 'state', 'year']);
  }
});

testEveryExtension("with mongodb/mongodb installed, its type map is the run's", async ({ binary }) => {
  const run = await classes(folderOf({ Lists: FOR_THE_LIBRARY }), '--php', binary, '--bootstrap', library());
  assert.equal(run.code, 0, run.stdout);
});

testEveryExtension(
  'a class is embedded only if another holds it, or the settings say so',
  async ({ binary, version }) => {
    const part = (members = '') =>
      entity(
        members,
        'return get_object_vars($this);',
        "isset($data['_id']) && throw new \\LogicException(); foreach (array_diff_key($data, ['__pclass' => 0]) as $key => $value) { $this->$key = $value; }",
        'class Part implements Persistable',
      );
    const folder = folderOf({
      Alone: part(),
      Declared: part(),
      Held: part() + holding('Part'),
      HeldAndRoot: part() + holding('Part'),
      HeldByType: part() + entity('/** @var list<Part> */ private array $parts = [];', '', ''),
      HeldAsChild:
        entity('', '', '', 'class Base implements Persistable') +
        part().replace('Part', 'Part extends Base') +
        holding('Base'),
      HeldAsKin:
        'interface Stored {}' +
        part().replace('Persistable', 'Persistable, Stored') +
        holding('Stored').replace('Persistable', 'Persistable, Stored'),
      HeldByItsPart: part('public ?Entity $owner = null;') + holding('?Part'),
      HeldWithNullId: entity('', "'_id' => null", '', 'class Part implements Persistable') + holding('Part'),
      HoldsItself: part('public ?self $next = null;'),
      Packed: version.startsWith('1.')
        ? part()
        : `class Part implements Serializable, Unserializable {
      public function bsonSerialize(): \\MongoDB\\BSON\\PackedArray { return \\MongoDB\\BSON\\PackedArray::fromPHP([1]); }
      public function bsonUnserialize(array $data): void { $data[0]; }
    }`,
    });
    const settings = tempFile(
      'settings.php',
      "<?php return [Declared\\Part::class => ['embedded' => true], Packed\\Part::class => ['embedded' => true], HeldAndRoot\\Part::class => ['embedded' => false]];",
    );
    const { report, of, stdout } = await classes(folder, '--php', binary, '--settings', settings, '--runs', '20');
    assert.deepEqual(
      report.classes.filter(({ status }) => status !== 'pass').map(({ name }) => name),
      [
        'Alone\\Part',
        'HeldAndRoot\\Part',
        'HeldAsChild\\Part',
        'HeldAsKin\\Part',
        'HeldByItsPart\\Part',
        'HoldsItself\\Part',
      ],
      stdout,
    );
    assert.match(of('Held\\Part').notes[0], /only inside another document, since Held\\Entity holds it/);
  },
);

testEveryExtension('a date of the default zone that comes back in UTC is a warning', async ({ binary }) => {
  const date = (read, write = '') =>
    holding('DateTime', { write: `new UTCDateTime($this->a)${write}`, read: `$data['a']->toDateTime()${read}` });
  const folder = folderOf({
    InUtc: date(''),
    InZone: date('->setTimezone(new \\DateTimeZone(date_default_timezone_get()))'),
    NewId: date('', ", '_id' => new ObjectId()"),
  });
  const { report } = await classes(folder, '--php', quote([binary, '-ddate.timezone=America/Sao_Paulo']));
  const [inUtc, inZone, newId] = report.classes.map(({ problems }) => problems);
  assert.deepEqual(
    [inUtc, inZone, newId].map((each) => each.map(({ level }) => level)),
    [['warn'], [], ['fail', 'warn']],
  );
  assert.match(`${inUtc[0].before} ${inUtc[0].after}`, /2001-02-03 00:00:00.000-02:00.*2001-02-03 02:00:00.000\+00:00/);
  assert.match(inUtc[0].hint, /setTimezone/);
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
    NoLibrary: [FOR_THE_LIBRARY, /seems to need mongodb\/mongodb.*composer install/],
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
