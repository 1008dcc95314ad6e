import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { needsNode24, NODE_24 } from '../../scripts/dev/testing/needs.js';
import { env, install } from '../../scripts/dev/testing/projects.js';
import { packagePath } from '../../vectors/package-files.js';

const TESTS_WITH_A_DRIVER = [
  'reference/mongodb/everyday.test.ts',
  'reference/mongodb/index.test.ts',
  'reference/mongodb/nothing-lost.test.ts',
  'reference/mongodb/types.long.test.ts',
  'scripts/dev/docs/mongodb-driver.long.test.ts',
];

test('the tests of the bridge pass with driver 8', needsNode24(), () => {
  const DRIVER_8 = join(install('mongodb@8'), 'node_modules', 'mongodb');
  const { status, stdout } = spawnSync(
    NODE_24,
    ['--import', 'tsx', '--test', '--test-concurrency=1', ...TESTS_WITH_A_DRIVER],
    {
      cwd: packagePath(),
      env: { ...env, DRIVER_8 },
      encoding: 'utf8',
    },
  );
  assert.equal(status, 0, stdout);
  assert.match(stdout, /the types of driver 8 are written/);
});
