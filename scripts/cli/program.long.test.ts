import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { RULES, VALUE_FEATURES } from '../../vectors/rules.js';
import { MAIN, TSX, tempFile } from '../dev/testing/cli.js';

test('the reference passes through its own adapter', () => {
  const args = [...TSX.slice(1), MAIN, 'check', '--strict', '--runs', '25', '--', 'php-bson-conformance', 'adapter'];
  const { status, stdout } = spawnSync(TSX[0], args, { encoding: 'utf8' });
  const OF_THE_CODEC = [...VALUE_FEATURES, 'effects', 'cursor', 'element-access', 'packed-array-from-php', 'resave'];
  const checkable = RULES.filter(({ needs }) => needs.every((need) => OF_THE_CODEC.includes(need)));
  assert.match(stdout, new RegExp(`covered ${checkable.length} of ${RULES.length} rules`));
  assert.equal(status, 0);
});

/** Runs a shell script in which "$@" is a short check that passes. */
function inShell(script, ...flags) {
  const check = [...TSX, MAIN, 'check', '--runs', '0', '--only', 'encode/int', ...flags];
  // Under a limit on the size of files, tsx could not write its cache.
  const env = { ...process.env, TSX_DISABLE_CACHE: '1' };
  return spawnSync('bash', ['-c', script, 'bash', ...check], { encoding: 'utf8', env });
}

test('a report that cannot be printed is no verdict, and a reader that has gone changes none', () => {
  const { status, stderr } = inShell('"$@" > /dev/full');
  assert.deepEqual([status, stderr], [2, 'error: cannot write standard output: the disk is full\n']);
  assert.equal(inShell('set -o pipefail; "$@" 2>&1 > /dev/null | true', '--json', '-').status, 0);
  assert.equal(inShell('set -o pipefail; "$@" | true').status, 0);
});

test('an update on a full disk leaves the baseline as it was', () => {
  const old = JSON.stringify({ format: 4, failures: { 'decode/type/date': { reason: 'x'.repeat(2000) } } });
  const path = tempFile('baseline.json', old);
  const { status, stderr } = inShell('ulimit -f 1; "$@"', '--baseline', path, '--update-baseline');
  assert.match(stderr, /cannot write .*baseline\.json: the file would be larger/);
  assert.deepEqual([status, readFileSync(path, 'utf8'), readdirSync(dirname(path))], [2, old, ['baseline.json']]);
});
