import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs, { linkSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { MAIN, TSX, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { checkWritable, readTextFile, writeTextFile } from './text-file.js';
import { packagePath } from '../package-files.js';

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

test('writes in place where a rename fails, as on a bind mount', (context) => {
  const path = tempFile('a.json', 'old');
  context.mock.method(fs, 'renameSync', () => {
    throw Object.assign(new Error('busy'), { code: 'EBUSY' });
  });
  writeTextFile(path, 'new');
  assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['new', ['a.json']]);
});

test('puts the old content back if the new does not fit in place', () => {
  const path = tempFile('a.json', 'old');
  const script = `import fs from 'node:fs';
    import { writeTextFile } from '${import.meta.resolve('./text-file.ts')}';
    process.on('SIGXFSZ', () => undefined);
    const openSync = fs.openSync;
    fs.openSync = (name, ...rest) => {
      if (/a\\.json\\.\\d/.test(name)) throw Object.assign(new Error('a read-only folder'), { code: 'EACCES' });
      return openSync(name, ...rest);
    };
    writeTextFile('${path}', 'x'.repeat(5000));`;
  const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 1; "$@"', 'sh', ...TSX, tempFile('write.mjs', script)], {
    encoding: 'utf8',
    env: { ...process.env, TSX_DISABLE_CACHE: '1' },
  });
  assert.deepEqual([/would be larger/.test(stderr), readFileSync(path, 'utf8')], [true, 'old']);
});

test('adds to the log that standard output is redirected to', () => {
  const log = tempFile('log', '');
  const report = [
    ...TSX,
    MAIN,
    'report',
    packagePath('properties', 'stored', 'testing', '0.1', 'report.json'),
    '--junit',
    '/dev/stdout',
  ];
  spawnSync('sh', ['-c', '{ echo before; "$@"; echo after; } > "$0"', log, ...report]);
  assert.match(readFileSync(log, 'utf8'), /^before\n<\?xml[^]*<\/testsuites>\nChecked [^]*\nafter\n$/);
});

test('finds out that it cannot write, and changes nothing in finding out that it can', () => {
  assert.throws(() => checkWritable('/proc/report.json'), /cannot write \/proc\/report\.json/);
  const path = tempFile('a.json', 'old');
  for (const each of [path, `${path}.new`]) checkWritable(each);
  assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['old', ['a.json']]);
});

test('writes under a folder that comes to exist while its parents are made', () => {
  const folder = tempFolder();
  writeTextFile(`${folder}/new/../reports/a.txt`, 'text');
  assert.equal(readTextFile(`${folder}/reports/a.txt`), 'text');
});
