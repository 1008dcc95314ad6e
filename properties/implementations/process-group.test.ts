import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { launch } from './process-group.js';

const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test('output that came while this process was busy is read before the end is told', async () => {
  const written = tempFile('written', '');
  // The exit closes the input, which wakes the writer.
  const script = `exec 3<&0; (read -r line <&3; echo answer; echo cause >&2; echo yes > "$0") & exit 3`;
  const seen = [];
  let adapter;
  const [how, before] = await new Promise((resolve) => {
    adapter = launch(
      { command: 'sh', args: ['-c', script, written] },
      {
        onOutput: (chunk) => seen.push(`${chunk}`),
        onErrorOutput: (chunk) => seen.push(`${chunk}`),
        onEnd: (how) => resolve([how, seen.toSorted()]),
      },
    );
    // Busy from the exit on, until the writer is done and the wait for output is over.
    process.once('SIGCHLD', () =>
      setImmediate(() => {
        do block(300);
        while (readFileSync(written, 'utf8') === '');
      }),
    );
  });
  adapter.kill();
  assert.deepEqual([how, before], ['exited with code 3', ['answer\n', 'cause\n']]);
});
