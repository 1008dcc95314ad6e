import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parsePhpFile, resolveName } from './php-file.js';

const parse = (code) => parsePhpFile(Buffer.from(code), '/app/a.php');

test('classes and imports are found in each namespace, and not in text', () => {
  const { classes, scopes, declarations } = parse(`\ufeff<?php declare(strict_types=1);\r
namespace One { use Lib\\{Money as Cash, Sub\\Tag}; use function Lib\\Line; require_once 'b.php';
  /* class Comment extends X {} */ #[Attribute(X::class)] final class Café extends Base { use Line; const A = "class S extends T {"; }
}
namespace { use Other\\Tag, \\Line; interface Named extends Countable {} function f() { return new class extends X {}; } }`);
  assert.deepEqual(classes, [
    { name: 'One\\Café', hasAncestor: true },
    { name: 'Named', hasAncestor: false },
  ]);
  assert.equal(declarations, undefined);
  const namesAt = (line) => ['cash', 'Tag\\Part', 'Line', '\\Cash'].map((name) => resolveName(name, scopes, line));
  assert.deepEqual(namesAt(3), ['Lib\\Money', 'Lib\\Sub\\Tag\\Part', 'One\\Line', 'Cash']);
  assert.deepEqual(namesAt(5), ['cash', 'Other\\Tag\\Part', 'Line', 'Cash']);
});

test('a script keeps its declarations on their lines', () => {
  const { declarations } = parse(
    '<?php\n$a = f(function () {\n g(); });\nclass A { const B = __FILE__; }\necho <<<X\n{$a}\nX;\nconst C = 1;',
  );
  assert.deepEqual(
    declarations
      .toString()
      .split('\n')
      .map((line) => line.trim()),
    ['<?php', '', '', "class A { const B = '/app/a.php'; }", '', '', '', 'const C = 1;'],
  );
});
