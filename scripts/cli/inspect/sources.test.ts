import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { serialize } from 'bson';
import { packagePath } from '../../../vectors/package-files.js';
import { cli, tempFile, tempFolder } from '../../testing/cli.js';
import { needs } from '../../testing/needs.js';

const REAL = packagePath('..', 'shared', 'data', 'mongodump');
const END = Buffer.from('ffffffff', 'hex');
const inspect = (bytes, ...flags) => cli(['inspect', ...flags], { input: [bytes] });
const block = (collection, ...documents) => [
  serialize({ db: 'app', collection, EOF: documents.length === 0, CRC: 0n }),
  ...documents,
  END,
];
const archive = (...blocks) =>
  Buffer.concat([Buffer.from('6de29981', 'hex'), serialize({ version: '0.1' }), END, ...blocks.flat()]);

test(
  'reads real archives, plain or gzipped, and finds nothing wrong in them',
  needs(existsSync(REAL), 'the archives in ../shared/data/mongodump'),
  async () => {
    const counts = [];
    for (const path of readdirSync(REAL).map((name) => join(REAL, name))) {
      const plain = await cli(['inspect', '--problems', path]);
      assert.deepEqual([plain.code, plain.stdout], [0, '']);
      assert.deepEqual(await inspect(gzipSync(readFileSync(path)), '--problems'), plain);
      counts.push(parseInt(plain.stderr));
    }
    assert.deepEqual(
      counts.sort((a, b) => a - b),
      [2, 11, 44],
    );
  },
);

test('keeps apart the collections of an archive whose blocks alternate', async () => {
  const bytes = archive(
    block('a', serialize({ _id: 1, v: [1] })),
    block('b', serialize({ _id: 2, v: { 1: 1 } })),
    block('a', serialize({ _id: 3, v: { 1: 1 } })),
    block('a'),
    block('b'),
  );
  const { code, stdout, stderr } = await inspect(bytes, '--problems');
  assert.deepEqual([code, stdout.match(/^\/\/ app.*?:/gm)], [0, ['// app.a, _id 3:']]);
  assert.match(stderr, /Collections:\n +2 {2}app\.a\n +1 {2}app\.b\n/);
  const cut = await inspect(bytes.subarray(0, -block('b').reduce((sum, { length }) => sum + length, 0)));
  assert.deepEqual([cut.code, /the archive ends before the end of app\.b/.test(cut.stdout)], [1, true]);
});

test('goes on at the next block after a length that lies', async () => {
  const liar = Buffer.from(serialize({ _id: 1, n: -1 })).fill(0x7f, 3, 4);
  const { code, stdout } = await inspect(
    archive(block('a', liar), block('b', serialize({ _id: 2 })), block('a'), block('b')),
  );
  assert.deepEqual([code, stdout.match(/CORRUPT/g).length], [1, 1]);
  assert.match(stdout, /app\.a, _id 1: corrupt[^]*collection app\.b[^]*'_id' => 2/);
});

test('reads a dump folder', async () => {
  const dump = tempFolder();
  mkdirSync(join(dump, 'app'));
  writeFileSync(join(dump, 'oplog.bson'), Buffer.concat([serialize({ o: [] }), serialize({ o: { a: 1 } })]));
  writeFileSync(join(dump, 'app', 'users.bson.gz'), gzipSync(serialize({ _id: 1 })));
  writeFileSync(join(dump, 'app', 'users.metadata.json.gz'), gzipSync('{}'));
  const { code, stderr } = await cli(['inspect', dump]);
  assert.deepEqual(
    [
      code,
      stderr
        .split('\n')
        .slice(1)
        .map((line) => line.trim()),
    ],
    [0, ['Collections:', '1  app.users', '2  oplog', '']],
  );
});

test('names a file of another kind', async () => {
  for (const [content, kind] of [
    ['{"indexes":[],"collectionName":"users"}', /mongodump's metadata/],
    [gzipSync('{"_id":1}\n'), /JSON, such as mongoexport/],
    ['name,age\n', /it is text/],
    [Buffer.from('504b03041400', 'hex'), /zip file/],
  ]) {
    const { code, stdout, stderr } = await cli(['inspect', tempFile('file', content)]);
    assert.deepEqual([code, stdout, kind.test(stderr)], [2, '', true], stderr);
  }
});

test('takes a document for a document, though its length spells gzip or a brace', async () => {
  for (const length of [559_903, 0x7b]) {
    const { code, stderr } = await inspect(serialize({ a: 'x'.repeat(length - 13) }), '--problems');
    assert.deepEqual([code, parseInt(stderr)], [0, 1]);
  }
});
