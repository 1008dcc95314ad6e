import assert from 'node:assert/strict';
import { test } from 'node:test';
import { convertingLines } from './converting-code.js';

test('the lines that convert are those of a function that calls a converter, and of its callers', () => {
  const functionOf = (name, statement) => [`static void ${name}(zval* value)`, '{', `\t${statement};`, '}', ''];
  const lines = [
    ...functionOf('outer', 'middle(value)'),
    ...functionOf('apart', 'count(value)'),
    ...functionOf('middle', 'inner(value)'),
    ...functionOf('inner', 'php_phongo_zval_to_bson(value)'),
  ];
  const converts = convertingLines(lines.join('\n'));
  assert.deepEqual(
    lines.filter((line, index) => line.endsWith(';') && !converts(index + 1)),
    ['\tcount(value);'],
  );
});
