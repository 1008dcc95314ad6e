import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { cli, MAIN, tempFile, tempFolder, TSX } from '../../scripts/dev/testing/cli.js';
import { assertAllEnded, pidsIn } from '../../scripts/dev/testing/processes.js';
import { idsWith, quickCheck, ruleIn, withLayers } from '../../scripts/dev/testing/reports.js';
import { list, string } from '../../vectors/value.js';
import { childProcess } from './child-process.js';

const helper = (name) => fileURLToPath(import.meta.resolve(`./testing/${name}`));
const socket = join(tempFolder(), 'socket');
const host = spawn(TSX[0], [...TSX.slice(1), helper('reference-host.ts'), socket]);
after(() => host.stdin.end());
await once(host.stdout, 'data');

const UNRULY = [process.execPath, helper('unruly-adapter.mjs'), socket];
const START = '{"id":0,"protocol":1,"name":"x","version":"1","features":["encode","decode"],"int64":"int"}';

const checkUnruly = (mode, pidFile) =>
  quickCheck(childProcess(UNRULY[0], [...UNRULY.slice(1), mode, ...(pidFile ? [pidFile] : [])]), {
    strict: true,
    runs: 5,
  });
const afterStart = (script) => ['sh', '-c', `read -r line; echo '${START}'; ${script}`];

describe('an adapter that can never be judged ends in a message and exit code 2', { concurrency: 6 }, () => {
  for (const [name, command, message] of [
    ['missing', ['no-such-program'], /no-such-program was not found/],
    ['not executable', [tempFile('adapter', '')], /is not executable/],
    [
      'exits at once',
      ['sh', '-c', 'echo "cannot load x" >&2; exit 3'],
      /exited with code 3; standard error: cannot load x/,
    ],
    ['another protocol', ['sh', '-c', `read -r line; echo '{"id":0,"protocol":2}'`], /protocol version 1, found 2/],
    ['echoes', ['cat'], /expected a "name"/],
    ['never reads', ['sleep', '600'], /no answer within 5000 ms/],
    ["doesn't flush", ['sh', '-c', `(read -r line; echo '${START}'; cat) | tail -n 99`], /flush/],
    [
      'no features',
      ['sh', '-c', `read -r line; echo '{"id":0,"protocol":1,"name":"x","features":[]}'; cat`],
      /neither "encode" nor "decode"/,
    ],
    [
      'says "sent" and writes nothing',
      [
        'sh',
        '-c',
        `read -r line; echo '{"id":0,"protocol":1,"name":"x","features":["encode","function","insert"]}'; sed -u -e '/"function"/s/^{"id":\\([0-9]*\\).*/{"id":\\1,"skip":"x"}/;t' -e 's/^{"id":\\([0-9]*\\).*/{"id":\\1,"sent":true}/'`,
      ],
      /for insert, the adapter answered "sent", and the server got nothing/,
    ],
    ['crashes on every case', afterStart('read -r line; kill -SEGV $$'), /every case.*killed by SIGSEGV/],
    ['hangs on every case', afterStart('sleep 600'), /every case.*no answer within 300 ms/],
    ['closes its output', afterStart('exec >&-; sleep 600'), /closed its standard output/],
    ['echoes after start', afterStart('cat'), /invalid answer: "(bson|value)" is missing/],
    ['warns', afterStart('read -r line; echo "Warning: oops"; sleep 600'), /not a JSON object.*Warning: oops/],
    ['wrong id', afterStart(`read -r line; echo '{"id":99,"skip":"x"}'; sleep 600`), /wrong id/],
    ['half a line', afterStart(`read -r line; printf '{"id":1,'; sleep 600`), /after half a line: \{"id":1,/],
    ['an endless line', afterStart('read -r line; cat /dev/zero'), /a line of more than 32 MiB|after half a line/],
    ['endless blank lines', afterStart(`read -r line; yes ''`), /no answer within/],
    [
      'invalid notation',
      afterStart(`read -r line; echo '{"id":1,"bson":"zz","value":{"$nope":1}}'; sleep 600`),
      /invalid answer: in "value": expected a tag/,
    ],
    [
      'a fault deep in an answer',
      afterStart(`read -r line; echo '{"id":1,"bson":"zz","value":[{"$object":"A","props":null}]}'; sleep 600`),
      /in "value\[0\]\.props": expected an array, found null\. The answer was \{"id":…,"bson":"zz","value":\[\{"\$object"/,
    ],
    ['not UTF-8', afterStart(`read -r line; printf '{"id":1,"value":"\\377"}\\n'; sleep 600`), /not UTF-8/],
  ]) {
    test(name, async () => {
      const timeout = /hangs|half|blank|never|flush|sent/.test(name) ? '300' : '3000';
      const { code, stderr } = await cli(['check', '--timeout', timeout, '--', ...command]);
      assert.match(stderr, message);
      // On a busy machine, a line of progress may come first.
      assert.match(stderr.replace(/^\d+ s, .*\n/gm, ''), /^error: [^\n]+\n$/);
      assert.equal(code, 2);
    });
  }
});

describe('an adapter that misbehaves on one case', { concurrency: 4 }, () => {
  for (const [misdeed, actual] of Object.entries({
    crash: /exited with code 1; standard error: .*the date is too early/,
    hang: /no answer within 3000 ms/,
    warning: /PHP Warning/,
    'half-line': /after half a line/,
  })) {
    test(`a ${misdeed} is blamed and shrunk, the run goes on, and no process is left`, async () => {
      const pidFile = tempFile('pids', '');
      const report = await checkUnruly(`on-date-${misdeed}`, pidFile);
      const unchecked = report.rules.filter((rule) => rule.status === 'skip' && !rule.missingFeatures);
      // A date as the root is one of that rule's vectors, and is not worth another process.
      assert.deepEqual(
        [idsWith(report, 'fail'), unchecked.map(({ id, maskedBy }) => [id, maskedBy])],
        [['encode/type/date'], [['encode/root/type', 'encode/type/date']]],
      );
      const { failure } = ruleIn(report, 'encode/type/date');
      assert.equal(failure.input, "fromPHP(['a' => new UTCDateTime(-1001)])");
      assert.match(failure.actual, actual);
      await assertAllEnded(pidsIn(pidFile));
    });
  }
});

test('an adapter that ends on a long line is told how long it was', async (context) => {
  const adapter = childProcess('sh', afterStart('read -r line').slice(1));
  context.after(() => adapter.stop());
  await adapter.start([]);
  const { message } = await adapter.answer({ op: 'encode', value: list([string('x'.repeat(70 * 1024))]) });
  assert.equal(message, 'exited with code 0 on a request of 70 KiB (can it read a line that long?)');
});

describe('with a spare process', () => {
  const answersWithItsPid = `read -r line; echo '${START}'; read -r line; echo "{\\"id\\":1,\\"skip\\":\\"$$\\"}"; read -r line`;
  const pidOf = async (adapter) => (await adapter.answer({ op: 'encode', value: list([]) })).reason;
  const started = async (pidFile, count) => {
    while (pidsIn(pidFile).length < count) await sleep(10);
    return pidsIn(pidFile);
  };

  test('a restart takes the process that was waiting, and none is left at the end', { timeout: 60_000 }, async () => {
    const pidFile = tempFile('pids', '');
    const script = `echo $$ >> "$0"; ${answersWithItsPid}; sleep 600`;
    const adapter = childProcess('sh', ['-c', script, pidFile], { keepsSpare: true, timeoutMs: 1000 });
    await adapter.start([]);
    const [first, spare] = await started(pidFile, 2);
    assert.equal(await pidOf(adapter), first);
    await adapter.restart();
    assert.equal(await pidOf(adapter), spare);
    await started(pidFile, 3);
    await adapter.stop();
    await assertAllEnded(pidsIn(pidFile));
  });

  test('a spare that has died is replaced, and no case is blamed for it', { timeout: 60_000 }, async () => {
    const pidFile = tempFile('pids', '');
    const adapter = childProcess('sh', ['-c', `echo $$ >> "$0"; ${answersWithItsPid}`, pidFile], { keepsSpare: true });
    await adapter.start([]);
    const [, spare] = await started(pidFile, 2);
    process.kill(Number(spare), 'SIGKILL');
    while (existsSync(`/proc/${spare}`)) await sleep(10);
    await sleep(300);
    await adapter.restart();
    assert.equal(await pidOf(adapter), (await started(pidFile, 3))[2]);
    await adapter.stop();
  });
});

test('CRLF, byte-order marks and a flood on standard error change nothing: the report is the in-process one', async () => {
  const inProcess = await quickCheck(withLayers(), { strict: true, runs: 5 });
  // Only a process has an exit.
  const butTheExit = (report) => ({ ...report, rules: report.rules.filter(({ id }) => id !== 'general/clean-exit') });
  for (const mode of ['windows', 'flood']) assert.deepEqual(butTheExit(await checkUnruly(mode)), butTheExit(inProcess));
});

test("Ctrl-C ends the adapter and the adapter's children", async () => {
  const pidFile = tempFile('pids', '');
  const runner = spawn(
    TSX[0],
    [...TSX.slice(1), MAIN, 'check', '--duration', '10m', '--', ...UNRULY, 'fine', pidFile],
    { stdio: 'ignore' },
  );
  while (readFileSync(pidFile, 'utf8') === '') await sleep(50);
  runner.kill('SIGINT');
  assert.deepEqual(await once(runner, 'exit'), [null, 'SIGINT']);
  await assertAllEnded(pidsIn(pidFile));
});

test('an adapter may take its time to finish once its input ends', async () => {
  const file = tempFile('data', '');
  const adapter = childProcess('sh', [
    '-c',
    `read -r line; echo '${START}'; cat >/dev/null; sleep 1.5; echo written > "$0"`,
    file,
  ]);
  await adapter.start([]);
  await adapter.stop();
  assert.equal(readFileSync(file, 'utf8'), 'written\n');
});

test('with decimal-bytes, an adapter is sent the 16 bytes of a decimal and may answer with them', async () => {
  const start = START.replace('"decode"', '"decode","decimal-bytes"');
  const echo = `read -r line; echo '${start}'; sed -u 's/"op":"decode",.*"typeMap"/"value"/'`;
  const log = tempFile('log', '');
  const adapter = childProcess('sh', ['-c', `${echo} | tee "$0"`, log]);
  const decimals = list([{ kind: 'decimal128', hex: '01000000000000000000000000004030' }]);
  await adapter.start([]);
  assert.deepEqual(await adapter.answer({ op: 'decode', bson: Buffer.alloc(0), typeMap: decimals }), {
    kind: 'value',
    value: decimals,
  });
  await adapter.stop();
  assert.match(readFileSync(log, 'utf8'), /\[\{"\$decimalBytes":"0100/);
});

test('a side effect that cannot be read is an invalid answer, also of a write', async () => {
  const answering = `require('readline').createInterface(process.stdin).on('line', (line) => {
    const { id, op } = JSON.parse(line);
    console.log(op === 'start' ? '${START}' : JSON.stringify({ id, sent: true, returned: { $oid: '' } }));
  })`;
  const adapter = childProcess(process.execPath, ['-e', answering]);
  await adapter.start([]);
  const { kind, cause } = await adapter.answer({ op: 'encode', value: list([]) }).finally(() => adapter.stop());
  assert.deepEqual([kind, cause], ['breakdown', 'protocol']);
});
