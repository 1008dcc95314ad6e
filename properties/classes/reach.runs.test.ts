import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs } from '../../scripts/dev/testing/needs.js';
import { assertTable, classes, entity, folderOf, holding, keeping } from './testing/entities.js';

const [{ binary, version }] = EXTENSIONS;
const needsPhp = needs(version !== '', 'PHP with ext-mongodb');
const needed = (condition) => `${condition} or throw new \\LogicException('not now');`;
const losing = (members) => keeping(`private int $lost = 0; ${members}`, ['lost']);
const NEW = '$entity = new Entity();';

const STAGES = ['submit', 'review', 'approve', 'publish'];
const stage = (name, at) => `public function ${name}(): void { ${needed(`$this->stage === ${at}`)} $this->stage++; }`;

test('an object is made in every way, and changed by any steps in any order', needsPhp, async () => {
  await assertTable(
    {
      ByStaticMethod: [
        losing(`private function __construct() {} public static function draft(): self { return new self(); }
          public static function placed() { $it = new static(); $it->lost = 1; return $it; }`),
        'fail $lost: $entity = Entity::placed();',
      ],
      ByAMethodThatMayGiveNull: [
        losing(
          'private function __construct() {} public static function tryFrom(int $n): ?self { $it = new self(); $it->lost = $n; return $n > 1 ? $it : null; }',
        ),
        'fail $lost: $entity = Entity::tryFrom(2);',
      ],
      WithAPartThatIsPassedOn: [
        'class Part { public function __construct(public int $n = 0) {} }' +
          entity(
            'public function __construct() {} public function add(Part $part): void { $this->append($part); }',
            "'n' => count($this)",
            "for (; count($this) < $data['n'];) { $this->append(new Part()); }",
            'class Entity extends \\ArrayObject implements Persistable',
          ),
        /^fail .*(new Part\(1\)|->n = 1)/,
      ],
      WithItsParentsHooks: [
        entity('protected int $n = 0;', '', 'isset($data[0]) && $this->n++;', 'class Base') +
          'class Entity extends Base implements Persistable {}',
        'pass',
      ],
      AfterFourSteps: [
        losing(`private int $stage = 0; public function archive(): void { ${needed('$this->stage === 4')} $this->lost = 1; }
          public function cancel(): void { $this->stage = -1; } ${STAGES.map(stage).reverse().join(' ')}`),
        `fail $lost: ${NEW} ${[...STAGES, 'archive'].map((name) => `$entity->${name}();`).join(' ')}`,
      ],
      AfterTwoGuardsOnOneLine: [
        losing(
          `public ?int $a = null; public ?int $b = null; public function ship(): void { ${needed('$this->a && $this->b')} $this->lost = 1; }`,
        ),
        /^fail \$lost: [^;]+;( \$entity->[ab] = 1;){2} \$entity->ship\(\);$/,
      ],
      AfterASilentGuard: [
        losing(
          'private bool $isPaid = false; public function refund(): void { $this->lost = (int) $this->isPaid; } public function pay(): void { $this->isPaid = true; }',
        ),
        `fail $lost: ${NEW} $entity->pay(); $entity->refund();`,
      ],
      ByStateAndArgument: [
        losing(`/** @var list<bool> */ private array $all = []; public function add(bool $a): void { $this->all = [$a]; }
          public function pick(int $at): void { ${needed('isset($this->all[$at])')} $this->lost = 1; }`),
        `fail $lost: ${NEW} $entity->add(true); $entity->pick(0);`,
      ],
      ByTheConstructorsArgument: [
        losing(
          `public function __construct(private int $n) {} public function split(): void { ${needed('$this->n === 12')} $this->lost = 1; }`,
        ),
        'fail $lost: $entity = new Entity(12); $entity->split();',
      ],
      ByACopy: [
        losing('public function renewed() { $copy = clone $this; $copy->lost = 1; return $copy; }'),
        `fail $lost: ${NEW} $entity = $entity->renewed();`,
      ],
      ByAFluentMethod: [
        losing('public function open(): static { $this->lost = 1; return $this; }'),
        `fail $lost: ${NEW} $entity->open();`,
      ],
      WithAThrowable: [
        losing('public function fail(\\Throwable $error): void { $this->lost = strlen($error->getMessage()); }'),
        `fail $lost: ${NEW} $entity->fail(new \\Exception('foo'));`,
      ],
      AFlagOfAStep: [
        keeping(
          "private bool $isOpen = false; public function open(): void { $this->{'apply'}(); } private function apply(): void { $this->isOpen = true; }",
          ['isOpen'],
        ),
        `fail $isOpen: ${NEW} $entity->open();`,
      ],
      WithoutARepeatedSetter: [
        entity(
          'private int $a; public function setA(int $a): void { $this->a = $a; }',
          "'a' => abs($this->a)",
          "$this->a = $data['a'];",
        ),
        `fail $a: ${NEW} $entity->setA(-1);`,
      ],
      HalfDoneByAStepThatThrows: [
        losing(`private bool $on = true; public function toggle(): void { $this->on = !$this->on; }
          public function use(): void { $this->lost = (int) !$this->on; ${needed('$this->on')} }`),
        'pass',
      ],
      WithinTheTypeOfARepeat: [
        losing(`private string $last = 'a'; public function add(string $text): void { $this->last = $text; }
          /** @param non-empty-string $text */ public function find(string $text): void { $this->lost = (int) ($this->last . $text === ''); }`),
        'pass',
      ],
      BesideAStepThatEndsPhp: [keeping('public int $a = 1; public function send(): void { exit($this->a); }'), 'pass'],
      BesideAService: [
        'class Printer { public function __construct(int $pages) { $pages > 1 && exit; } public int $n = 0; public function use(\\PDO $db): void { $this->n++; } }' +
          keeping('public int $a = 1; public function printOn(Printer $printer): void { $printer->n = $this->a; }'),
        'pass',
      ],
    },
    ...['--php', binary],
  );
});

test('values are of every kind, and shrink to plain ones on every seed', needsPhp, async () => {
  const text = (write, shown) => [holding('string', { write }), `fail $a: $entity = new Entity(${shown});`];
  const refusing = (condition, write, read) =>
    entity(
      `public function __construct(private string $a) { ${needed(condition)} }`,
      `'a' => ${write}`,
      `$this->a = ${read};`,
    );
  const table = {
    Trims: text('rtrim($this->a)', "'foo '"),
    CutsLines: text('explode("\\n", $this->a)[0]', String.raw`"foo\x0abar"`),
    Unescapes: text('stripslashes($this->a)', String.raw`'foo\bar'`),
    KeepsLatin1: text(String.raw`preg_replace('/[^\x00-\xff]/u', '?', $this->a)`, "'Łódź 東京 😀'"),
    LosesAScript: [
      holding('string', { write: String.raw`preg_replace('/[\x{1000}-\x{2fff}]/u', '', $this->a)` }),
      /^fail \$a: \$entity = new Entity\(('.'|"\\u\{\w+\}")\);$/u,
    ],
    Rounds: [holding('float', { write: 'round($this->a, 2)' }), 'fail $a: $entity = new Entity(0.125);'],
    PrintsFloats: [
      holding('float', { write: "sprintf('%.14g', $this->a)", read: "(float) $data['a']" }),
      'fail $a: $entity = new Entity(0.30000000000000004);',
    ],
    LosesMiddlingInts: [
      holding('int', { write: '$this->a > 9999 && $this->a < 1 << 31 ? 0 : $this->a' }),
      'fail $a: $entity = new Entity(10000);',
    ],
    Postcode: [
      refusing('ctype_digit($a)', '(int) $this->a', "(string) $data['a']"),
      "fail $a: $entity = new Entity('01234');",
    ],
    OfSomeLength: [
      refusing('strlen($a) > 5', 'stripslashes($this->a)', "$data['a']"),
      String.raw`fail $a: $entity = new Entity('foo\bar');`,
    ],
    ByItsPattern: [
      refusing(String.raw`preg_match('/^[A-Z]{2}-\d{3}$/', $a)`, 'strtolower($this->a)', "$data['a']"),
      /^fail .*\('[A-Z]{2}-\d{3}'\)/,
    ],
  };
  for (const seed of ['1', '2']) await assertTable(table, '--php', binary, '--seed', seed);
});

test('the report says which properties were tested, and what would reach the others', needsPhp, async () => {
  const uncallable = 'public function attach(\\PDO $db): void { $this->b = 2; }';
  const folder = folderOf({
    Partly:
      keeping(`public int $a = 1; private int $fixed = 1; private ?int $cache = null; private int $hidden = 1; private string $code = 'foo';
      public function cached(): int { return $this->cache ??= 1; }
      public function setCode(string $code): void { ${needed("$code === 'foo'")} $this->code = $code; }
      public function refund(\\PDO $db): void { $this->a = 0; }`),
    Uncallable: keeping(`private int $b = 1; ${uncallable}`),
    Unreached: keeping(
      `private int $b = 1; public function verify(string $token): void { ${needed("md5($token) === ''")} $this->mark(); } private function mark(): void { $this->b++; }`,
    ),
    InAPart:
      `class Part { public int $a = 1; private int $b = 1; ${uncallable} }` +
      holding('Part', { write: 'serialize($this->a)', read: "unserialize($data['a'])" }),
  });
  const settings = tempFile(
    'settings.php',
    "<?php return [Partly\\Entity::class => ['ignore' => ['hidden' => 'Why.']]];",
  );
  const [markdown, junit] = ['report.md', 'junit.xml'].map((name) => join(tempFolder(), name));
  const { code, of, stdout } = await classes(
    folder,
    '--php',
    binary,
    '--settings',
    settings,
    '--markdown',
    markdown,
    '--junit',
    junit,
  );
  const { status, properties, notes } = of('Partly\\Entity');
  assert.deepEqual(
    [code, status, properties.tested, properties.untested.map(({ name }) => name)],
    [2, 'pass', ['a'], ['fixed', 'cache', 'code']],
  );
  assert.match(
    properties.untested.map(({ why }) => why).join('\n'),
    /^Nothing that a caller.*\nOnly cached\(\) sets it.*'methods'.*\n\$code of Entity::setCode\(\) is always 'foo'.*not now.*'examples'/,
  );
  assert.match(notes.join('\n'), /Entity::refund\(\) is left out. There is no value for \$db/);
  assert.match(stdout, /pass +Partly\\Entity \(1 of 4 properties tested\)\n +- \$fixed is not tested\. Nothing/);
  assert.match(readFileSync(markdown, 'utf8'), /\| pass \| 100 \| 1 of 4 \| \\?\$fixed is not tested/);
  assert.match(readFileSync(junit, 'utf8'), /\$cache is not tested/);
  assert.match(
    of('Uncallable\\Entity').reason,
    /No test reaches \$b, since Entity::attach\(\) is left out. There is no value for \$db/,
  );
  assert.match(
    of('Unreached\\Entity').reason,
    /\$b, since Entity::verify\(\) is left out, because every call failed: LogicException/,
  );
  assert.match(of('InAPart\\Entity').reason, /No test reaches Part::\$b, since Part::attach\(\)/);
});

test('a query is a step if the settings list it', needsPhp, async () => {
  const settings = tempFile('settings.php', "<?php return [Counts\\Entity::class => ['methods' => ['next']]];");
  const table = {
    Counts: [losing('public function next(): int { return ++$this->lost; }'), `fail $lost: ${NEW} $entity->next();`],
  };
  await assertTable(table, '--php', binary, '--settings', settings);
});

test('a class whose smallest object is huge is not checked', needsPhp, async () => {
  const level = (at) =>
    `class Level${at} { public function __construct(${at > 0 ? `Level${at - 1} $a, Level${at - 1} $b` : ''}) {} }`;
  const folder = folderOf({ Doubles: Array.from({ length: 30 }, (_, at) => level(at)).join('') + holding('Level29') });
  assert.match((await classes(folder, '--php', binary)).of('Doubles\\Entity').reason, /has more than 2000 parts/);
});

test('a hook is not accused of a hang if building took most of the time', needsPhp, async () => {
  const slow = entity('public function __construct() { usleep(350_000); }', 'usleep(350_000); return [];', '');
  await assertTable({ Slow: [slow, 'not checked'] }, '--php', binary, '--timeout', '500');
});
