import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { RULES } from '../../vectors/rules.js';
import { MAIN, TSX } from '../testing/cli.js';

test('the reference passes through its own adapter', () => {
  const args = [...TSX.slice(1), MAIN, 'check', '--strict', '--runs', '25', '--', 'php-bson-conformance', 'adapter'];
  const { status, stdout } = spawnSync(TSX[0], args, { encoding: 'utf8' });
  const OF_A_DRIVER_OR_OF_PHP =
    /^(insert|update|query|option|memory|cursor-state|element-write|array-history|immutable-arrays|kept-names)$/;
  const checkable = RULES.filter(({ needs }) => !needs.some((need) => OF_A_DRIVER_OR_OF_PHP.test(need)));
  assert.match(stdout, new RegExp(`covered ${checkable.length} of ${RULES.length} rules`));
  assert.equal(status, 0);
});
