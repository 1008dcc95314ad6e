import assert from 'node:assert/strict';
import { testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf } from './testing/entities.js';

testEveryExtension('a document may have 16 MiB and no more, and no long text fills the report', async ({ binary }) => {
  const sized = (bytes) =>
    entity(
      `private string $a; public function __construct() { $this->a = str_repeat("\\x01", ${bytes}); }`,
      "'a' => $this->a",
      "$this->a = $data['a'];",
    );
  const folder = folderOf({
    Large: sized(9_000_000),
    Larger: sized(16 * 1024 * 1024),
    Loud: entity('', '', "throw new \\Exception(str_repeat('word ', 1_000_000));"),
  });
  const { report, stdout, of } = await classes(folder, '--php', binary, '--runs', '2', '--timeout', '60000');
  assert.deepEqual(
    report.classes.map(({ status }) => status),
    ['pass', 'fail', 'fail'],
  );
  assert.match(of('Larger\\Entity').problems[0].error, /has \d+ bytes.*more than 16 MiB/);
  assert.ok(stdout.length + JSON.stringify(report).length < 10_000);
});
