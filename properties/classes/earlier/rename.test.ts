import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EXTENSIONS, needs } from '../../../scripts/dev/testing/needs.js';
import { schemaViolation } from '../../../vectors/files/schema.js';
import { classes, entity, folderOf, holding } from '../testing/entities.js';
import { breachesOf, dumpOf, samplesOf } from '../testing/stored.js';

const [{ binary, version }] = EXTENSIONS;
const WITH_PHP = needs(version !== '', 'PHP with ext-mongodb');
const check = (folder, dump, ...flags) => classes(folder, '--php', binary, '--runs', '5', '--dump', dump, ...flags);
const many = (count, make) =>
  Array.from({ length: count }, (_, at) => ({ _id: at, __pclass: 'App\\Entity', ...make(at) }));

test('a problem says what happened to whose data, and what to do', WITH_PHP, async () => {
  const user = entity(
    'public function __construct(private ?string $a) {}',
    "'email' => $this->a",
    "$this->a = $data['email'] ?? null;",
  );
  const users = many(1200, (at) => (at % 3 === 1 ? { mail: `${at}@example.com` } : { email: 'a@example.com' }));
  const run = await check(folderOf({ App: user }), dumpOf({ users, guests: users.slice(0, 2) }));
  assert.equal(run.code, 1);
  for (const line of [
    'fail        App\\Entity (1 of 1 properties tested, 1,202 stored documents)',
    '  found   1 of 2 documents in shop.guests has "mail" (string), which Entity no longer reads. The next save erases it.',
    '  found   400 of 1,200 documents in shop.users have "mail" (string)',
    '  such as _id 1, _id 4, _id 7\n',
    "App.php:11\n  hint    Read $data['email'] ?? $data['mail'] ?? null, or migrate the documents first.",
  ])
    assert.ok(run.stdout.includes(line), `${line}\n${run.stdout}`);
  assert.equal(schemaViolation('classes', run.report), undefined);
});

test('samples that were committed show a change, and a careful one passes', WITH_PHP, async () => {
  const samples = await samplesOf(folderOf({ Careless: holding('?int'), Careful: holding('?int') }), '--php', binary);
  const renamed = (read) =>
    entity('public function __construct(private ?int $a) {}', "'b' => $this->a", `$this->a = ${read};`);
  const today = folderOf({
    Careless: renamed("$data['b'] ?? null"),
    Careful: renamed("$data['b'] ?? $data['a'] ?? null"),
  });
  const run = await classes(today, '--php', binary, '--runs', '5', '--samples', samples);
  assert.deepEqual(breachesOf(run), { Careless: 'no-loss a', Careful: '' });
  assert.match(run.stdout, /No sample of Careful\\Entity has "b" as int, "b" as int64, "b" as null\./);
  assert.match(run.stdout, /^FAIL: .* Mend the failures first\. The samples are out of date too/m);
});
