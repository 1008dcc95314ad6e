import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { serialize } from 'bson';
import { packagePath } from '../../../vectors/package-files.js';
import { cli, tempFile, tempFolder } from '../../testing/cli.js';
import { needs } from '../../testing/needs.js';
import { Crc64 } from './crc64.js';

const REAL = packagePath('..', 'shared', 'data', 'mongodump');
const END = Buffer.from('ffffffff', 'hex');
const inspect = (bytes, ...flags) => cli(['inspect', ...flags], { input: [bytes] });
const block = (collection, ...documents) => ({ collection, documents });

/** A block without documents ends its collection. */
function archive(...blocks) {
  const sums = new Map(blocks.map(({ collection }) => [collection, new Crc64()]));
  const parts = blocks.flatMap(({ collection, documents }) => {
    const CRC = sums.get(collection).update(Buffer.concat(documents)).value;
    return [serialize({ db: 'app', collection, EOF: documents.length === 0, CRC }), ...documents, END];
  });
  return Buffer.concat([Buffer.from('6de29981', 'hex'), serialize({ version: '0.1' }), END, ...parts]);
}

const hasRealArchives = needs(existsSync(REAL), 'the archives in ../shared/data/mongodump');

test('the CRC has the check value of CRC-64/XZ', () => {
  assert.equal(BigInt.asUintN(64, new Crc64().update(Buffer.from('123456789')).value), 0x995dc9bbdf1939fan);
});

test('a cut or a flipped bit exits with 1, and names the collections', hasRealArchives, async () => {
  const bytes = readFileSync(join(REAL, 'dump-w-oplog.archive'));
  for (const length of [576, 781, 1628]) {
    const { code, stderr } = await inspect(bytes.subarray(0, length), '--problems');
    assert.deepEqual([code, /^error: the archive ends before the end of oplog$/m.test(stderr)], [1, true], stderr);
  }
  bytes[bytes.indexOf('\x07_id\0') + 8] ^= 1;
  const { code, stderr } = await inspect(bytes, '--problems');
  assert.deepEqual([code, /^error: the documents of \S+ do not match their CRC/.test(stderr)], [1, true], stderr);
});

test('reads several files, unescapes their names, and abridges a long document unless told not to', async () => {
  const files = [
    tempFile('caf%C3%A9s.bson', serialize({ a: 1 })),
    tempFile('b.bson', serialize({ a: 'xy'.repeat(150_000) })),
  ];
  const { stdout } = await cli(['inspect', ...files]);
  assert.match(stdout, /collection cafés\n[^]*collection b\n.*300,013 bytes, which --full prints whole\n/);
  assert.ok(stdout.length < 11_000);
  assert.ok((await cli(['inspect', '--full', ...files])).stdout.includes('xy'.repeat(150_000)));
});

test('reads real archives, plain or gzipped, and finds nothing wrong in them', hasRealArchives, async () => {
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
});

test('keeps apart the collections of an archive whose blocks alternate', async () => {
  const bytes = archive(
    block('a', serialize({ _id: 1, v: [1] })),
    block('b', serialize({ _id: 2, v: { 1: 1 } })),
    block('a', serialize({ _id: 3, v: { 1: 1 } })),
    block('a'),
    block('b'),
  );
  const { code, stdout, stderr } = await inspect(bytes, '--problems');
  assert.deepEqual([code, stdout.match(/^\/\/ app.*?:/gm)], [0, ['// app.a, document 3, _id 3:']]);
  assert.match(stderr, /Collections:\n +2 {2}app\.a\n +1 {2}app\.b\n/);
  const cut = await inspect(bytes.subarray(0, bytes.lastIndexOf(END, -5) + 4));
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
