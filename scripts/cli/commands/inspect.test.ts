import assert from 'node:assert/strict';
import { PassThrough, Writable } from 'node:stream';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { pclassEntry } from '../../../vectors/pclass.js';
import { int, list, stdClass, string } from '../../../vectors/value.js';
import { cli, tempFile, tempFolder } from '../../dev/testing/cli.js';
import { runCli } from '../program.js';

const numbered = (n) =>
  writeBson(
    stdClass([
      ['n', int(n)],
      ['inner', stdClass([['a', list([int(n)])]])],
    ]),
  );
const inspect = (bytes, ...flags) => cli(['inspect', ...flags], { input: [bytes] });
const numbersIn = (stdout) => [...stdout.matchAll(/'n' => (\d+)/g)].map(([, n]) => Number(n));

test('prints a file, a gzipped file and standard input alike', async () => {
  const dump = Buffer.concat([numbered(1), numbered(2)]);
  const { code, stdout, stderr } = await cli(['inspect', tempFile('a.bson', dump)]);
  assert.match(
    stdout,
    /^\/\/ document 1, offset 0\n\(object\) \['n' => 1, 'inner' => \(object\) \['a' => \[1\]\]\]\n\/\/ document 2, offset 39\n/,
  );
  assert.deepEqual([code, stderr], [0, '2 documents: 0 corrupt, 0 with duplicate keys\n']);
  assert.equal((await cli(['inspect', tempFile('a.bson.gz', gzipSync(dump))])).stdout, stdout);
  for (const bytes of [dump, gzipSync(dump)]) {
    assert.equal((await cli(['inspect', '-'], { input: [...bytes].map((byte) => Buffer.of(byte)) })).stdout, stdout);
  }
});

test('applies a type map and classes, and points out a doubled __pclass', async () => {
  const bytes = writeBson(
    stdClass([
      ['u', stdClass([pclassEntry('App\\User'), pclassEntry('App\\Admin')])],
      ['tags', list([string('\x1b[31m')])],
    ]),
  );
  const classes = tempFile('classes.json', {
    format: 1,
    classes: [{ name: 'App\\Admin', implements: ['Persistable'] }],
  });
  const { stdout } = await inspect(
    bytes,
    '--classes',
    classes,
    '--persistable',
    'App\\User',
    '--unserializable',
    'Tags',
    '--type-map',
    '{"root":"array","fieldPaths":{"tags":"Tags"}}',
  );
  assert.match(stdout, /duplicate key at field path "u\.__pclass", 2 times/);
  assert.match(stdout, /^\['u' => new App\\Admin\(.*'tags' => new Tags\(\["\\x1b\[31m"\]\)\]$/m);
  assert.deepEqual(numbersIn((await inspect(Buffer.concat([numbered(1), bytes]), '--problems')).stdout), []);
});

test('gives the number, offset and field path of a corrupt document, and goes on', async () => {
  const corrupt = numbered(2).fill(0x42, 29, 30);
  const { code, stdout } = await inspect(Buffer.concat([numbered(1), corrupt, numbered(3)]));
  assert.match(stdout, /document 2, offset 39: CORRUPT at offset 71, field path "inner\.a\.0": there is no type 0x42/);
  assert.deepEqual([code, numbersIn(stdout)], [1, [1, 3]]);
});

test('finds the next document after a length that lies', async () => {
  for (const length of [0, 3, 30, 41, 5000, -1, 0x7fffffff]) {
    const liar = numbered(2);
    liar.writeInt32LE(length);
    const { code, stdout } = await inspect(Buffer.concat([numbered(1), liar, numbered(3), numbered(4)]));
    assert.deepEqual(
      [code, numbersIn(stdout), stdout.match(/CORRUPT/g).length],
      [1, [1, 3, 4], 1],
      `${length}\n${stdout}`,
    );
  }
});

test('says when the input is cut short, plain or gzipped', async () => {
  const dump = Buffer.concat([numbered(1), numbered(2)]);
  assert.match(
    (await inspect(dump.subarray(0, -9))).stdout,
    /document 2, offset 39: CORRUPT: it claims 39 bytes and only 30 are left/,
  );
  const { code, stderr } = await inspect(gzipSync(dump).subarray(0, -12));
  assert.deepEqual([code, /gzip data is damaged/.test(stderr)], [1, true]);
});

test('prints a document before the input ends', async () => {
  const stdin = new PassThrough();
  const stdout = new Writable({ write: (_chunk, _encoding, done) => (stdin.end(), done()) });
  stdin.write(numbered(1));
  assert.equal(await runCli(['inspect'], { stdin, stdout, stderr: new PassThrough(), env: {} }), 0);
});

test('refuses what it cannot read', async () => {
  for (const [args, message] of [
    [['none.bson'], /cannot read none\.bson: it does not exist/],
    [[tempFolder()], /it is a folder/],
    [['--type-map', '{"root":"Nope"}'], /Nope does not exist.*--unserializable/],
    [['--type-map', '{root}'], /not valid JSON/],
  ]) {
    const { code, stderr } = await cli(['inspect', ...args]);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});
