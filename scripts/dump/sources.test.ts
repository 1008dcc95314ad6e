import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { serialize } from 'bson';
import { packagePath } from '../../vectors/package-files.js';
import { cli, tempFile, tempFolder } from '../dev/testing/cli.js';
import { needs } from '../dev/testing/needs.js';
import { Crc64 } from './crc64.js';

const REAL = packagePath('..', 'shared', 'data', 'mongodump');
const END = Buffer.from('ffffffff', 'hex');
const inspect = (bytes, ...flags) => cli(['inspect', ...flags], { input: [bytes] });
const block = (collection, ...documents) => ({ collection, documents });

const listing = (collection, type = 'collection') => ({
  db: 'app',
  collection,
  type,
  metadata: JSON.stringify({ collectionName: collection }),
});
const archive = (...blocks) =>
  archiveOf(
    [...new Set(blocks.map(({ collection }) => collection))].map((name) => listing(name)),
    blocks,
  );

/** A block without documents ends its collection. */
function archiveOf(listings, blocks, header = { version: '0.1' }) {
  const sums = new Map(blocks.map(({ collection }) => [collection, new Crc64()]));
  const parts = blocks.flatMap(({ collection, documents, EOF = documents.length === 0 }) => {
    const sum = sums.get(collection);
    const before = sum.value;
    sum.update(Buffer.concat(documents));
    return [serialize({ db: 'app', collection, EOF, CRC: EOF ? before : 0n }), ...documents, END];
  });
  return Buffer.concat([
    Buffer.from('6de29981', 'hex'),
    ...[header, ...listings].map((each) => serialize(each)),
    END,
    ...parts,
  ]);
}

function dumpFolder(files) {
  const dump = tempFolder();
  mkdirSync(join(dump, 'app'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dump, 'app', name), content);
  return dump;
}

const BUCKET = serialize({ control: { version: 1, min: {}, max: {} }, data: { at: { 0: new Date(0) } } });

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
    tempFile('caf%C3%A9s+%2B+bars.bson', serialize({ a: 1 })),
    tempFile('b.bson', serialize({ a: 'xy'.repeat(150_000) })),
  ];
  const { stdout } = await cli(['inspect', ...files]);
  assert.match(stdout, /collection cafés \+ bars\n[^]*collection b\n.*300,013 bytes, which --full prints whole\n/);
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

test('takes the blocks of a time series under either name, and misses them under both', async () => {
  const listings = [listing('ts', 'timeseries')];
  for (const name of ['ts', 'system.buckets.ts']) {
    const { code, stdout } = await inspect(archiveOf(listings, [block(name, BUCKET), block(name)]), '--problems');
    assert.deepEqual([code, stdout], [0, '']);
    assert.equal((await inspect(archiveOf(listings, [block(name, BUCKET)]))).code, 1);
  }
  assert.match((await inspect(archiveOf(listings, []))).stderr, /ends before the end of app\.ts\n/);
});

test('an archive whose parts disagree exits with 1', async () => {
  const one = serialize({ _id: 1 });
  const whole = [block('a', one), block('a')];
  const a = listing('a');
  for (const [bytes, message] of [
    [archiveOf([], whole), /names app\.a, which the archive's metadata does not list/],
    [archiveOf([{ ...a, collection: undefined }], whole), /metadata of app\. is damaged/],
    [archiveOf([{ ...a, metadata: '{"indexes":[}' }], whole), /metadata of app\.a is damaged/],
    [archiveOf([{ ...a, metadata: listing('b').metadata }], whole), /metadata of app\.a is damaged/],
    [archiveOf([a], whole, {}), /header has no version/],
    [archiveOf([a], [block('a', one), block(undefined, one), block('a')]), /does not list/],
    [archiveOf([a], [...whole, ...whole]), /a block of app\.a comes after the end/],
    [archiveOf([a], [{ ...block('a', one), EOF: true }]), /documents come after the end of app\.a/],
    [Buffer.concat([archiveOf([a], whole), END]), /a header is missing/],
  ]) {
    const { code, stdout, stderr } = await inspect(bytes, '--json');
    assert.deepEqual([code, message.test(stderr), stdout.includes('"damaged-dump"')], [1, true, true], stderr);
  }
});

test('a dump folder exits with 1 if a file is empty, damaged or missing', async () => {
  const metadata = gzipSync('{"indexes":[]}');
  for (const [files, message] of [
    [{ 'a.bson.gz': '', 'a.metadata.json.gz': metadata }, /a\.bson\.gz is empty/],
    [{ 'a.metadata.json.gz': metadata }, /a\.metadata\.json\.gz has no \.bson file/],
    [{ 'a.bson': '', 'ts.metadata.json': '{"options":{"timeseries":{}}}' }, /ts\.metadata\.json has no/],
    [{ 'a.bson': '', 'a.metadata.json': '{"indexes":' }, /a\.metadata\.json is damaged/],
    [{ 'a.bson': '', 'a.metadata.json.gz': metadata.subarray(0, -3) }, /a\.metadata\.json\.gz is damaged/],
  ]) {
    const { code, stderr } = await cli(['inspect', dumpFolder(files)]);
    assert.deepEqual([code, message.test(stderr)], [1, true], stderr);
  }
  assert.equal((await cli(['inspect', tempFile('a.bson.gz', '')])).code, 1);
});

test('views, time series and empty collections leave a dump folder whole', async () => {
  const timeseries = '{"options":{"timeseries":{}}}';
  const dump = dumpFolder({
    'view.metadata.json': '{"options":{"viewOn":"empty"}}',
    'empty.bson': '',
    'zipped.bson.gz': gzipSync(''),
    'old.metadata.json': timeseries,
    'system.buckets.old.bson': BUCKET,
    'new.metadata.json': timeseries,
    'new.bson': BUCKET,
  });
  const { code, stdout } = await cli(['inspect', '--problems', dump]);
  assert.deepEqual([code, stdout], [0, '']);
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

test('refuses a file of another kind', async () => {
  for (const [content, kind] of [
    ['{"indexes":[],"collectionName":"users"}', /mongodump's metadata/],
    [gzipSync('{"_id":1}\n'), /JSON, such as mongoexport/],
    ['name,age\n', /is not BSON: it is another kind of file/],
    [Buffer.from('504b03041400', 'hex'), /is not BSON: .* unpack anything but gzip first/],
    [Buffer.from('89504e470d0a1a0a', 'hex'), /is not BSON/],
    ['dump/'.padEnd(512, '\0'), /is not BSON/],
  ]) {
    const { code, stdout, stderr } = await cli(['inspect', tempFile('file', content)]);
    assert.deepEqual([code, stdout, kind.test(stderr)], [2, '', true], stderr);
  }
});

test('takes a dump for a damaged one, though its first length is nonsense', async () => {
  const dump = Buffer.concat([1, 2, 3].map((_id) => serialize({ _id }))).fill(0xff, 0, 4);
  const { code, stdout } = await inspect(dump);
  assert.deepEqual([code, /CORRUPT[^]*'_id' => 2[^]*'_id' => 3/.test(stdout)], [1, true], stdout);
});

test('takes a document for a document, though its length spells gzip or a brace', async () => {
  for (const length of [559_903, 0x7b]) {
    const { code, stderr } = await inspect(serialize({ a: 'x'.repeat(length - 13) }), '--problems');
    assert.deepEqual([code, parseInt(stderr)], [0, 1]);
  }
});
