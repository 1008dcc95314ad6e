import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../vectors/package-files.js';
import { array, list, string } from '../../vectors/value.js';
import { tempFile, tempFolder } from '../dev/testing/cli.js';
import { EXTENSIONS, needsBarePhp, testEachExtension } from '../dev/testing/needs.js';
import { assertAllEnded, pidsIn } from '../dev/testing/processes.js';
import { phpImplementation } from './php.js';

const EMPTY = Buffer.from('0500000000', 'hex');
const PLAIN = { op: 'encode', value: list([]) };
const LONG = { op: 'encode', value: list([string('x'.repeat(100_000))]) };
const FATAL = { op: 'decode', bson: EMPTY, typeMap: array([['root', string('parent')]]) };
const RIGHT = { kind: 'bson', bson: EMPTY };

/** `phps()` lists every PHP that was started. */
async function started(binary, context, flags = '') {
  const log = tempFile('pids', '');
  const wrapper = tempFile('php', `echo $$ >> "${log}"; exec "${binary}" ${flags} "$@"`);
  const php = phpImplementation({ binary: `sh ${wrapper}`, timeoutMs: 60_000 });
  context.after(() => php.stop());
  await php.start([]);
  return { php, phps: () => pidsIn(log) };
}

testEachExtension('a crash or a restart leaves nothing to the next process', async ({ binary }, context) => {
  const { php, phps } = await started(binary, context);
  for (let round = 0; round < 4; round++) {
    const [before, crash, ...behind] = await Promise.all([PLAIN, FATAL, LONG, LONG, LONG, PLAIN].map(php.answer));
    assert.deepEqual(before, RIGHT);
    assert.match(crash.message, /^exited with code 255; standard error: Fatal error: Cannot access "parent"/);
    assert.deepEqual(behind, Array(4).fill({ kind: 'lost' }));
    assert.deepEqual(await php.answer(PLAIN), RIGHT);
    await php.restart();
  }
  await php.stop();
  await assertAllEnded(phps());
});

testEachExtension("an idle adapter outlasts PHP's socket timeout", async ({ binary }, context) => {
  const { php } = await started(binary, context, '-ddefault_socket_timeout=1');
  await sleep(1300);
  assert.deepEqual(await php.answer(PLAIN), RIGHT);
});

test("a key that an iterator gives as an int is not held against a Document's get()", needsBarePhp(), () => {
  const script = String.raw`namespace MongoDB\BSON;
    require $argv[1];
    class Document extends \ArrayObject {}
    echo json_encode([...\PhpBsonConformance\keyByKey(new Document(['9' => null]), 'get_debug_type'(...))]);`;
  const iterators = packagePath('scripts', 'adapters', 'php', 'iterators.php');
  assert.equal(
    spawnSync(EXTENSIONS[0].binary, ['-n', '-r', script, iterators], { encoding: 'utf8' }).stdout,
    '["string"]',
  );
});

testEachExtension("an exception says where it passed through the user's own code", async ({ binary }, context) => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'vendor'));
  writeFileSync(join(folder, 'vendor', 'check.php'), '<?php function check() { throw new TypeError(); }');
  const bootstrap = join(folder, 'codec.php');
  writeFileSync(
    bootstrap,
    "<?php namespace MongoDB\\BSON; require 'vendor/check.php';\nfunction fromPHP($value) {\n\\check(); }",
  );
  const php = phpImplementation({ binary, bootstrap });
  context.after(() => php.stop());
  await php.start([]);
  const { at } = await php.answer({ op: 'encode', via: 'function', value: list([]) });
  assert.deepEqual(at, { file: bootstrap, line: 3 });
});
