import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { tempFile, TSX } from '../../scripts/dev/testing/cli.js';

function runAsTestFile(options) {
  const file = tempFile(
    'example.mjs',
    `import { registerTests } from '${import.meta.resolve('./node-test.ts')}';
     import { stockBson } from '${import.meta.resolve('../../scripts/adapters/stock-bson.ts')}';
     registerTests(stockBson, ${JSON.stringify({ runs: 0, ...options })});`,
  );
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
  return spawnSync(TSX[0], [...TSX.slice(1), '--test-reporter=tap', file], { encoding: 'utf8', env });
}

test('registers each rule as a test that passes, fails, is skipped or is a todo', () => {
  const { status, stdout } = runAsTestFile({});
  assert.equal(status, 1);
  assert.match(stdout, /^ +ok \d+ - encode\/array\/packed$/m);
  assert.match(stdout, /^ +not ok \d+ - decode\/key\/integer-order$/m);
  assert.match(stdout, /encode\/persistable\/root # SKIP the implementation lacks the features classes/);
  assert.match(stdout, /encode\/float\/whole # TODO/);
  assert.equal(runAsTestFile({ only: ['encode/float'] }).status, 0);
  assert.equal(runAsTestFile({ only: ['encode/persistable'] }).status, 1);
});
