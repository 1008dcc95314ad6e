import assert from 'node:assert/strict';
import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { tempFile, tempFolder } from '../../scripts/testing/cli.js';
import { writeTextFile } from './text-file.js';

test('makes missing folders', () => {
  const path = join(tempFolder(), 'a', 'b', 'c.json');
  writeTextFile(path, 'new');
  assert.equal(readFileSync(path, 'utf8'), 'new');
});

test('replaces a file in one step: the old one is never written to, and nothing is left over', () => {
  const path = tempFile('a.json', 'old');
  linkSync(path, `${path}.link`);
  writeTextFile(path, 'new');
  assert.deepEqual(
    readdirSync(dirname(path)).map((name) => readFileSync(join(dirname(path), name), 'utf8')),
    ['new', 'old'],
  );
});

test('says why it cannot write', () => {
  assert.throws(() => writeTextFile(join(tempFile('a', ''), 'b'), ''), /a part of the path is not a folder/);
});
