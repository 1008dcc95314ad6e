import assert from 'node:assert/strict';
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { cli, tempFolder } from '../dev/testing/cli.js';
import { liesInOneOf } from './php-coverage.js';

test('coverage is kept to whole folders and files, however their paths are given', () => {
  const root = realpathSync(tempFolder());
  mkdirSync(join(root, 'BSON'));
  symlinkSync(join(root, 'BSON'), join(root, 'link'));
  writeFileSync(join(root, 'one.php'), '');
  const files = ['BSON/a.php', 'BSON2/a.php', 'one.php', 'two.php'].map((file) => join(root, file));
  for (const folder of [join(root, 'BSON'), `${relative('.', join(root, 'BSON'))}/`, join(root, 'link')])
    assert.deepEqual(files.filter(liesInOneOf([folder, join(root, 'one.php')])), [files[0], files[2]]);
  assert.deepEqual(files.filter(liesInOneOf(undefined)), files);
  assert.throws(() => liesInOneOf(['no/such']), /--coverage-of: no\/such does not exist/);
});

test('--coverage-of alone is refused', async () => {
  const { code, stderr } = await cli(['check', '--coverage-of', '.']);
  assert.deepEqual([code, /goes with --coverage/.test(stderr)], [2, true]);
});
