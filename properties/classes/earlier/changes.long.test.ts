import assert from 'node:assert/strict';
import { tempFile } from '../../../scripts/dev/testing/cli.js';
import { testEveryExtension } from '../../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding } from '../testing/entities.js';
import { breachesOf, dumpOfSamples, samplesOf } from '../testing/stored.js';

/** One that has a property `$a`, and stores it as these fields. */
const storing = (type, write, read, doc = '') =>
  entity(
    `public function __construct(${doc && `/** @var ${doc} */`} private ${type} $a) {}`,
    write,
    `$this->a = ${read};`,
  );
const examples = (namespace, values) => `${namespace}\\Entity::class => ['examples' => ['a' => [${values}]]],`;
const stage = (type, cases, read) => `enum Stage: ${type} { ${cases} }\n${holding('Stage', { read })}`;
const FROM = "Stage::from($data['a'])";
const OR_OPEN = "Stage::tryFrom($data['a']) ?? Stage::Open";
const DRAFT_OR_OPEN = stage('string', "case Draft = 'draft'; case Open = 'open';", FROM);
const DATE = { write: 'new UTCDateTime($this->a)', read: "$data['a']->toDateTime()" };
const part = (name, field = 'a', read = `$data['${field}']`) =>
  entity(
    'public function __construct(private int $a) {}',
    `'${field}' => $this->a`,
    `$this->a = ${read};`,
    `class ${name} implements Persistable`,
  );
const ADDRESS = holding('array', { doc: 'array{street: non-empty-string, zip: int}', read: "(array) $data['a']" });
const SCORES = holding('array', { doc: 'array<string, int>', read: "(array) $data['a']" });
const stamped = (fields) =>
  entity('public function __construct(private int $a) {}', `'a' => $this->a, ${fields}`, "$this->a = $data['a'];");
const FRESH = "'at' => new UTCDateTime(), 'token' => uniqid(), 'other' => new ObjectId(), 'coin' => random_int(0, 1)";
/** One whose `$b` comes from a setter, and is read only if it is there. */
const withSetter = (type, b, head = 'class Entity') =>
  entity(
    `public int $b; public function __construct(private ${type} $a) {}`,
    `'a' => $this->a, 'b' => ${b}`,
    "$this->a = $data['a']; if (isset($data['b'])) { $this->b = $data['b']; }",
    `${head} implements Persistable`,
  );
const CARD = "'4111111111111111'";
const CHECKED = `function checked(string $card) {
    return str_contains($card, '*') || array_sum(str_split($card)) === 19 ? $card : throw new InvalidArgumentException();
}\n`;

// The earlier version, today's, and what today's does to the earlier one's documents.
const CHANGES = {
  NeedsField: [holding('int'), storing('int', "'b' => $this->a", "$data['b']"), 'loads b'],
  NarrowsType: [holding('?int'), holding('int'), 'loads a'],
  LosesCase: [DRAFT_OR_OPEN, stage('string', "case Open = 'open';", FROM), 'loads a'],
  HeldClassNeedsField: [part('Part') + holding('Part'), part('Part', 'b') + holding('Part'), 'loads b'],

  MovesClass: [part('Old'), part('Moved'), 'pclass-exists'],
  MovesHeldClass: [part('Old') + holding('Old'), part('Moved') + holding('Moved'), 'pclass-exists'],
  MovesAndDropsHeldClass: [
    part('Old') + holding('Old'),
    part('Moved') + holding('?Moved', { read: "$data['a'] instanceof Moved ? $data['a'] : null" }),
    'pclass-exists',
  ],
  StopsBeingPersistable: [
    part('Part'),
    part('Part').replace('Persistable', 'Serializable, Unserializable'),
    'pclass-exists',
  ],
  BecomesAbstract: [part('Part'), `abstract ${part('Part')} class Child extends Part {}`, 'pclass-exists'],

  LeavesUninitialised: [
    holding('int'),
    entity(
      'public function __construct(private int $a, private int $b) {}',
      "'a' => $this->a, 'b' => $this->b",
      "$this->a = $data['a']; if (isset($data['b'])) { $this->b = $data['b']; }",
    ),
    'initialised b',
  ],
  LeavesPartUninitialised: [
    `class Money { public function __construct(public int $cents) {} }\n${holding('Money', { read: "new Money($data['a']->cents)" })}`,
    `class Money {
        public function __construct(public int $cents, public string $unit) {}
        static function of(object $data) { $money = (new \\ReflectionClass(self::class))->newInstanceWithoutConstructor(); foreach ($data as $key => $value) { $money->$key = $value; } return [$money]; }
    }\n${holding('Money', { read: "Money::of($data['a'])[0]" })}`,
    'initialised unit',
  ],
  GainsPropertyWithSetter: [
    holding('int'),
    entity(
      'public int $b; public function __construct(private int $a) {}',
      'return get_object_vars($this);',
      "$this->a = $data['a']; if (isset($data['b'])) { $this->b = $data['b']; }",
    ),
    'initialised b',
  ],
  GainsOptionalProperty: [
    holding('int'),
    entity(
      'public int $b; public function __construct(private int $a) {}',
      "'a' => $this->a, 'b' => $this->b ?? null",
      "$this->a = $data['a']; if (isset($data['b'])) { $this->b = $data['b']; }",
    ),
    '',
  ],
  GainsPropertyThatAnotherGuards: [
    withSetter('int', '$this->b ?? null', 'class Part') + holding('Part'),
    withSetter('int', '$this->b ?? null', 'class Part') + withSetter('Part', 'get_object_vars($this)["b"] ?? null'),
    'initialised b',
  ],
  GainsPropertyThatParentGuards: [
    holding('int'),
    `class Base { private function guarded() { return $this->b ?? null; } protected function b() { return $this->guarded(); } }
    ${withSetter('int', '$this->b()', 'class Entity extends Base')}`,
    '',
  ],
  GainsPropertyThatTraitGuards: [
    holding('int'),
    `trait Guard { private function b() { return isset($this->b) ? $this->b : null; } }
    ${withSetter('int', '$this->b()').replace('{', '{ use Guard;')}`,
    '',
  ],

  Renames: [holding('?string'), storing('?string', "'b' => $this->a", "$data['b'] ?? null"), 'no-loss a'],
  RenamesWithCare: [holding('?string'), storing('?string', "'b' => $this->a", "$data['b'] ?? $data['a'] ?? null"), ''],
  RenamesFlag: [holding('bool'), storing('bool', "'b' => $this->a", "$data['b'] ?? false"), 'no-loss a'],
  RenamesFlagWithCare: [holding('bool'), storing('bool', "'b' => $this->a", "$data['b'] ?? $data['a'] ?? false"), ''],
  RenamesInHeldClass: [
    part('Part') + holding('Part'),
    part('Part', 'b', "$data['b'] ?? 0") + holding('Part'),
    'no-loss a',
  ],
  RenamesAmongFreshValues: [stamped(`'b' => 5, ${FRESH}`), stamped(FRESH), 'no-loss b'],
  RenamesTime: [
    holding('DateTime', DATE),
    storing('DateTime', "'b' => new UTCDateTime($this->a)", "($data['b'] ?? new UTCDateTime())->toDateTime()"),
    'no-loss a',
  ],
  ReadsAndDoesNotWrite: [
    stamped("'b' => 5"),
    entity(
      'private ?int $b = null; public function __construct(private int $a) {}',
      "'a' => $this->a",
      "$this->a = $data['a']; $this->b = $data['b'] ?? null;",
    ),
    'no-loss b',
  ],
  ChecksAndDoesNotWrite: [
    stamped("'b' => 'draft'"),
    `enum Stage: string { case Draft = 'draft'; }\n${entity(
      'private ?Stage $b = null; public function __construct(private int $a) {}',
      "'a' => $this->a",
      "$this->a = $data['a']; $this->b = isset($data['b']) ? Stage::from($data['b']) : null;",
    )}`,
    'doubt no-loss b',
  ],
  NeedsAndCasts: [
    holding('string'),
    storing('int', "'b' => $this->a", "$data['b'] ?? (int) $data['a']"),
    'doubt no-loss a',
    examples('NeedsAndCasts', "'foo'"),
  ],
  ChecksAndMasks: [
    holding('string'),
    CHECKED + holding('string', { read: "substr_replace(checked($data['a']), '****', 4, 4)" }),
    'doubt no-loss a',
    examples('ChecksAndMasks', CARD),
  ],
  ChecksAndMoves: [
    holding('string'),
    CHECKED + storing('string', "'b' => $this->a", "$data['b'] ?? checked($data['a'])"),
    '',
    examples('ChecksAndMoves', CARD),
  ],
  MovesDefaultCase: [
    holding('string', { doc: "'open'" }),
    `enum Stage: string { case Open = 'open'; }\n${storing('Stage', "'b' => $this->a", "Stage::from($data['b'] ?? $data['a'] ?? 'open')")}`,
    '',
  ],
  SpellsOutNumbers: [
    holding('int', { doc: '1|5' }),
    holding('string', { read: "is_int($data['a']) ? match ($data['a']) { 1 => 'open', 5 => 'shut' } : $data['a']" }),
    '',
  ],
  KeepsOnlyThatItWasThere: [
    holding('?DateTime', { write: '$this->a ? new UTCDateTime($this->a) : null', read: "$data['a']?->toDateTime()" }),
    storing('bool', "'b' => $this->a", "$data['b'] ?? isset($data['a'])"),
    '',
  ],
  DropsNullAndEmpty: [
    stamped("'b' => null, 'c' => [], 'd' => '', '_id' => new ObjectId('507f1f77bcf86cd799439011')"),
    holding('int'),
    '',
  ],
  DropsOnPurpose: [
    stamped("'b' => 5"),
    holding('int'),
    '',
    "DropsOnPurpose\\Entity::class => ['ignore' => ['b' => 'Unused.']],",
  ],
  KeepsFreshValues: [stamped(FRESH), stamped(FRESH), ''],
  MovesClockOn: [stamped("'day' => date('Y-m-d', time() - 86400)"), stamped("'day' => date('Y-m-d')"), ''],
  FixesValue: [storing('string', "'a' => $this->a", "$data['a']"), entity('', "'a' => 'EUR'", ''), 'no-loss a'],

  DefaultsCase: [DRAFT_OR_OPEN, stage('string', "case Open = 'open';", OR_OPEN), 'no-loss a'],
  DefaultsIntCase: [
    stage('int', 'case Open = 1; case Shut = 2; case Lost = 3;', FROM),
    stage('int', 'case Open = 1; case Shut = 2;', OR_OPEN),
    'no-loss a',
  ],
  DefaultsNumberedCase: [
    stage('string', "case Open = 'v1'; case Shut = 'v2'; case Lost = 'v3';", FROM),
    stage('string', "case Open = 'v1'; case Shut = 'v2';", OR_OPEN),
    'no-loss a',
  ],
  RenamesCaseWithCare: [
    DRAFT_OR_OPEN,
    stage('string', "case Fresh = 'new'; case Open = 'open';", `$data['a'] === 'draft' ? Stage::Fresh : ${FROM}`),
    '',
  ],
  FiltersList: [
    holding('array', { doc: "list<'draft'|'open'>" }),
    holding('array', { doc: "list<'open'>", read: "array_values(array_intersect($data['a'], ['open']))" }),
    'no-loss a.$',
  ],
  TurnsWordIntoFlag: [
    holding('string', { doc: "'yes'|'no'" }),
    holding('bool', { read: "in_array($data['a'], [true, 'yes'], true)" }),
    '',
  ],
  CutsFraction: [
    holding('float'),
    holding('int', { read: "(int) $data['a']" }),
    'no-loss a',
    examples('CutsFraction', '9.99'),
  ],
  TurnsIntoCents: [
    holding('float'),
    holding('int', { read: "is_float($data['a']) ? (int) round($data['a'] * 100) : $data['a']" }),
    '',
    examples('TurnsIntoCents', '9.99'),
  ],
  CastsText: [
    holding('string'),
    holding('int', { read: "(int) $data['a']" }),
    'no-loss a',
    examples('CastsText', "'foo'"),
  ],
  CastsPostcode: [
    holding('string'),
    holding('int', { read: "(int) $data['a']" }),
    'no-loss a',
    examples('CastsPostcode', "'01067'"),
  ],
  SplitsName: [
    holding('string'),
    storing('string', "'b' => $this->a", "$data['b'] ?? explode(' ', $data['a'])[0]"),
    'warn no-loss a',
    examples('SplitsName', "'foo bar'"),
  ],
  MovesOnlyDay: [
    holding('DateTime', DATE),
    storing('string', "'b' => $this->a", "$data['b'] ?? $data['a']->toDateTime()->format('Y-m-d')"),
    'warn no-loss a',
  ],
  MovesOnlyWhole: [
    holding('float'),
    storing('int', "'b' => $this->a", "$data['b'] ?? (int) $data['a']"),
    'warn no-loss a',
    examples('MovesOnlyWhole', '9.99'),
  ],
  MovesWordIntoFlag: [
    holding('string', { doc: "'yes'|'no'" }),
    storing('bool', "'b' => $this->a", "$data['b'] ?? $data['a'] === 'yes'"),
    '',
  ],
  CutsTime: [
    holding('DateTime', DATE),
    holding('string', { read: "is_string($data['a']) ? $data['a'] : $data['a']->toDateTime()->format('Y-m-d')" }),
    'no-loss a',
    examples('CutsTime', "new DateTime('2001-02-03 04:05 UTC')"),
  ],
  PrintsDay: [
    holding('DateTime', DATE),
    holding('string', { read: "is_string($data['a']) ? $data['a'] : $data['a']->toDateTime()->format('Y-m-d')" }),
    '',
    examples('PrintsDay', "new DateTime('2001-02-03 UTC')"),
  ],
  PrintsId: [holding('ObjectId'), holding('string', { read: "(string) $data['a']" }), ''],
  PrintsRootId: [
    storing('ObjectId', "'_id' => $this->a", "$data['_id']"),
    storing('string', "'_id' => $this->a", "(string) $data['_id']"),
    'no-loss _id',
  ],

  Flattens: [
    ADDRESS,
    storing(
      'array',
      'return $this->a;',
      "array_intersect_key((array) ($data['a'] ?? $data), ['street' => 1, 'zip' => 1])",
      'array{street: string, zip: int}',
    ),
    '',
  ],
  FlattensHalf: [
    ADDRESS,
    storing('string', "'street' => $this->a", "$data['street'] ?? $data['a']->street"),
    'no-loss a.zip',
  ],
  DropsDocument: [ADDRESS, entity('', "'b' => 1", ''), 'no-loss a'],
  DropsTwin: [stamped("'b' => ['x' => 1], 'c' => ['x' => 1]"), stamped("'c' => ['x' => 1]"), 'no-loss b'],
  MovesMap: [
    SCORES,
    storing('array', "'b' => $this->a", "(array) ($data['b'] ?? $data['a'])", 'array<string, int>'),
    '',
  ],
  EmptiesMap: [
    SCORES,
    holding('array', {
      doc: 'array<string, int>',
      write: "(object) array_diff_key($this->a, ['foo' => 1])",
      read: "(array) $data['a']",
    }),
    'no-loss a.$',
  ],
  MendsGap: [
    holding('array', {
      doc: 'non-empty-list<int>',
      write: 'array_combine(range(1, count($this->a)), $this->a)',
      read: "array_values((array) $data['a'])",
    }),
    holding('array', { doc: 'list<int>', read: "array_values((array) $data['a'])" }),
    '',
  ],
  CanNotSave: [holding('?int'), holding('?int', { write: 'abs($this->a)' }), 'no-loss'],
  NeedsWhatIsNotInstalled: [
    holding('?int'),
    holding('int', { read: "$data['a'] ?? \\Acme\\Legacy::zero()" }),
    'doubt loads a',
  ],
};

testEveryExtension(
  'a change fails on samples and on a dump exactly if it harms what was stored',
  async ({ binary }) => {
    const column = (at) => Object.fromEntries(Object.entries(CHANGES).map(([name, row]) => [name, row[at]]));
    const settings = (pattern) => {
      const lines = Object.values(column(3)).filter((line) => line?.includes(pattern));
      return ['--settings', tempFile('settings.php', `<?php return [${lines.join('\n')}];`)];
    };
    const samples = await samplesOf(folderOf(column(0)), '--php', binary, ...settings('examples'));
    const today = [folderOf(column(1)), '--php', binary, '--runs', '5', ...settings('ignore')];
    const run = await classes(...today, '--samples', samples, '--dump', dumpOfSamples(samples));
    const from = (source) => ({
      ...run,
      report: {
        classes: run.report.classes.map((each) => ({
          ...each,
          problems: each.problems.filter(({ documents }) => documents?.source === source),
        })),
      },
    });
    assert.deepEqual(breachesOf(from('dump')), column(2));
    assert.deepEqual(breachesOf(from('samples')), column(2));
  },
);
