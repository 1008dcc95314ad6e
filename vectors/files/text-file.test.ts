import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs, { chmodSync, linkSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { MAIN, TSX, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { checkWritable, readTextFile, writeOutputFile, writeTextFile } from './text-file.js';
import { packagePath } from '../package-files.js';

test('reads UTF-8 with or without a byte-order mark, and refuses other bytes', () => {
  const read = (content) => readTextFile(tempFile('a.json', content));
  assert.deepEqual([read('café'), read('\ufeffcafé')], ['café', 'café']);
  const utf16 = Buffer.from('\ufeff{}', 'utf16le');
  for (const content of [utf16, Buffer.from(utf16).swap16()])
    assert.throws(() => read(content), /a\.json: it is saved as UTF-16; save it as UTF-8/);
  assert.throws(() => read(Buffer.from('café', 'latin1')), /a\.json: it is not valid UTF-8; save it as UTF-8/);
});

test('makes missing folders', () => {
  for (const write of [writeTextFile, writeOutputFile]) {
    const path = join(tempFolder(), 'a', 'b', 'c.json');
    write(path, 'new');
    assert.equal(readFileSync(path, 'utf8'), 'new');
  }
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

test('replaces the file behind a link, and keeps the link and the mode', () => {
  const [path, link] = [tempFile('a.json', 'old'), join(tempFolder(), 'link.json')];
  chmodSync(path, 0o640);
  symlinkSync(path, link);
  writeTextFile(link, 'new');
  assert.deepEqual([readFileSync(path, 'utf8'), statSync(path).mode & 0o777, readlinkSync(link)], ['new', 0o640, path]);
});

test('keeps the old file where a rename fails, as on a bind mount, and says what to do', (context) => {
  const path = tempFile('a.json', 'old');
  context.mock.method(fs, 'renameSync', () => {
    throw Object.assign(new Error('busy'), { code: 'EBUSY' });
  });
  assert.throws(() => writeTextFile(path, 'new'), /mount its folder/);
  assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['old', ['a.json']]);
});

test('keeps the old file after a short write', () => {
  const path = tempFile('a.json', 'old');
  const script = `import { writeTextFile } from '${import.meta.resolve('./text-file.ts')}';
    process.on('SIGXFSZ', () => undefined);
    writeTextFile('${path}', 'x'.repeat(5000));`;
  const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 1; "$@"', 'sh', ...TSX, tempFile('write.mjs', script)], {
    encoding: 'utf8',
    env: { ...process.env, TSX_DISABLE_CACHE: '1' },
  });
  assert.match(stderr, /would be larger/);
  assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['old', ['a.json']]);
});

test('writes an output in place, so that a mounted file or a pipe gets it', () => {
  const path = tempFile('a.json', 'a longer text');
  linkSync(path, `${path}.link`);
  writeOutputFile(path, 'new');
  assert.equal(readFileSync(`${path}.link`, 'utf8'), 'new');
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
  const path = tempFile('a.json', 'old');
  assert.throws(
    () => checkWritable(join(path, 'b.json')),
    /cannot write .*b\.json: a part of the path is not a folder/,
  );
  for (const each of [dirname(path), '']) assert.throws(() => checkWritable(each), /it is not a file/);
  for (const each of [path, `${path}.new`]) checkWritable(each);
  assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(dirname(path))], ['old', ['a.json']]);
});

test('writes under a folder that comes to exist while its parents are made', () => {
  const folder = tempFolder();
  writeTextFile(`${folder}/new/../reports/a.txt`, 'text');
  assert.equal(readTextFile(`${folder}/reports/a.txt`), 'text');
});
