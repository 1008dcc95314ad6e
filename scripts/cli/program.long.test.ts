import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { RULES } from '../../vectors/rules.js';
import { MAIN, TSX } from '../testing/cli.js';

test('the reference passes through its own adapter', () => {
  const args = [...TSX.slice(1), MAIN, 'check', '--strict', '--runs', '25', '--', 'php-bson-conformance', 'adapter'];
  const { status, stdout } = spawnSync(TSX[0], args, { encoding: 'utf8' });
  assert.match(
    stdout,
    new RegExp(
      `covered ${RULES.filter(({ needs }) => !needs.some((need) => /^(insert|update|query|option|memory)$/.test(need))).length} of ${RULES.length} rules`,
    ),
  );
  assert.equal(status, 0);
});
