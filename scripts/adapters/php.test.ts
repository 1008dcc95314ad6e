import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { array, list, string } from '../../vectors/value.js';
import { tempFile } from '../testing/cli.js';
import { needs, testEachExtension } from '../testing/needs.js';
import { assertAllEnded, pidsIn } from '../testing/processes.js';
import { PHP_ADAPTER, phpImplementation } from './php.js';

const EMPTY = Buffer.from('0500000000', 'hex');
const PLAIN = { op: 'encode', value: list([]) };
const LONG = { op: 'encode', value: list([string('x'.repeat(100_000))]) };
const FATAL = { op: 'decode', bson: EMPTY, typeMap: array([['root', string('parent')]]) };
const RIGHT = { kind: 'bson', bson: EMPTY };

/** `phps()` lists every PHP that was started, and not their forks. */
async function started(binary, context, flags = '') {
  const log = tempFile('pids', '');
  const wrapper = tempFile('php', `echo $$ >> "${log}"; exec "${binary}" ${flags} "$@"`);
  const php = phpImplementation({ binary: `sh ${wrapper}`, timeoutMs: 60_000 });
  context.after(() => php.stop());
  await php.start([]);
  return { php, phps: () => pidsIn(log) };
}

function testForks(name, body) {
  testEachExtension(name, (extension, context) => {
    const hasPcntl = spawnSync(extension.binary, ['-r', 'exit((int) !extension_loaded("pcntl"));']).status === 0;
    const { skip } = needs(hasPcntl && process.platform === 'linux', 'PHP with pcntl, on Linux');
    return skip ? context.skip(skip) : body(extension, context);
  });
}

function forksOf(parent) {
  const isFork = (pid) => {
    try {
      return /^PPid:\s(\d+)$/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] === parent;
    } catch {
      return false;
    }
  };
  return readdirSync('/proc').filter(isFork);
}

for (const [how, flags] of [
  ['by forks', ''],
  ['without pcntl', '-ddisable_functions=pcntl_fork'],
]) {
  testEachExtension(`${how}, a crash or a restart leaves nothing to the next process`, async ({ binary }, context) => {
    const { php } = await started(binary, context, flags);
    for (let round = 0; round < 4; round++) {
      const [before, crash, ...behind] = await Promise.all([PLAIN, FATAL, LONG, LONG, LONG, PLAIN].map(php.answer));
      assert.deepEqual(before, RIGHT);
      assert.match(crash.message, /^exited with code 255; standard error: Fatal error: Cannot access "parent"/);
      assert.deepEqual(behind, Array(4).fill({ kind: 'lost' }));
      assert.deepEqual(await php.answer(PLAIN), RIGHT);
      await php.restart();
    }
  });
}

testForks('restarts take forks, and none is left at the end', async ({ binary }, context) => {
  const { php, phps } = await started(binary, context);
  for (let restarts = 0; restarts < 30; restarts++) {
    await php.restart();
    assert.deepEqual(await php.answer(PLAIN), RIGHT);
  }
  assert.ok(phps().length < 15, `${phps().length} PHPs for 30 restarts`);
  const forks = phps().flatMap(forksOf);
  assert.notDeepEqual(forks, []);
  await php.stop();
  await assertAllEnded([...phps(), ...forks]);
});

testForks("a fork's signal is named, and so is its parent's", async ({ binary }, context) => {
  for (const victimOf of [(parent) => forksOf(parent)[0], (parent) => -parent]) {
    const { php, phps } = await started(binary, context);
    const victim = Number(victimOf(phps()[0]));
    process.kill(victim, 'SIGKILL');
    assert.deepEqual(await php.answer(PLAIN), { kind: 'breakdown', cause: 'crash', message: 'was killed by SIGKILL' });
    assert.deepEqual(await php.answer(PLAIN), RIGHT);
  }
});

testEachExtension('a PHP that forks ends with its input', ({ binary }) => {
  const { status } = spawnSync(binary, [PHP_ADAPTER, '--forks'], { input: '', timeout: 60_000 });
  assert.equal(status, 0);
});

testEachExtension("an idle adapter outlasts PHP's socket timeout", async ({ binary }, context) => {
  const { php } = await started(binary, context, '-ddefault_socket_timeout=1');
  await sleep(1300);
  assert.deepEqual(await php.answer(PLAIN), RIGHT);
});
