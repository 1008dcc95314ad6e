import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { array, bool, float, int, list, NULL, stdClass, string } from '../../vectors/value.js';
import { cli, tempFile } from '../dev/testing/cli.js';
import { MAX_PATHS } from './shapes.js';

const dumpOf = (documents) =>
  Buffer.concat(documents.map((fields, index) => writeBson(stdClass([['_id', int(index + 1)], ...fields]))));
const A = stdClass([['a', NULL]]);

async function survey(...documents) {
  const { code, stdout } = await cli(['inspect', '--json'], { input: [dumpOf(documents)] });
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const problems = lines
    .filter(({ type }) => type === 'problem')
    .map(({ _id, kind, path }) => `${_id} ${kind} ${path}`.trim());
  return { code, lines, problems: problems.sort() };
}

test('finds what other documents show to be wrong, whether they come before or after', async () => {
  const sparse = [
    ['tags', stdClass([['1', NULL]])],
    ['items', list([stdClass([['meta', list([])]])])],
  ];
  const sound = [
    ['tags', list([NULL])],
    ['items', list([stdClass([['meta', A]])])],
  ];
  const { code, problems } = await survey(sparse, sound, sparse, ...Array(7).fill(sound));
  assert.deepEqual(problems, [
    '1 empty-array-for-document items.0.meta',
    '1 list-as-document tags',
    '3 empty-array-for-document items.0.meta',
    '3 list-as-document tags',
  ]);
  assert.equal(code, 0);
  assert.deepEqual((await survey([['byId', list([])]], [['byId', stdClass([['7', NULL]])]])).problems, [
    '1 empty-array-for-document byId',
  ]);
});

test('stays quiet on healthy data', async () => {
  const user = (tags) => [
    pclassEntry('User'),
    ['tags', list(tags)],
    ['byYear', stdClass([['2020', NULL]])],
    ['meta', tags.length ? A : stdClass([])],
  ];
  const { problems, lines } = await survey(user([]), user([NULL]));
  assert.deepEqual(
    [problems, lines.find(({ type }) => type === 'class')],
    [[], { format: 1, type: 'class', name: 'User', count: 2 }],
  );
});

test('names a collection that mixes roots with and without __pclass once, and counts the rest', async () => {
  const { problems, lines } = await survey([], [pclassEntry('Admin')], []);
  assert.deepEqual([problems, lines.find(({ type }) => type === 'count').count], [['1 mixed-pclass'], 2]);
});

test("lists all of a document's problems, and reads on past a corrupt field", async () => {
  const fields = [
    [
      'bad',
      stdClass([
        ['flag', { kind: 'damaged', type: 8, hex: '02' }],
        ['old', { kind: 'undefined' }],
      ]),
    ],
    ['odd', array([['1', NULL]])],
    ['owner', stdClass([pclassEntry('parent')])],
    ['text', { kind: 'damaged', type: 2, hex: '02000000ff00' }],
    ['odd', NULL],
  ];
  const { code, problems } = await survey(fields);
  assert.deepEqual(problems, [
    '1 corrupt bad.flag',
    '1 corrupt text',
    '1 deprecated-type bad.old',
    '1 duplicate-key odd',
    '1 fatal-pclass owner.__pclass',
    '1 odd-array-keys odd',
  ]);
  assert.equal(code, 1);
  const { stdout, stderr } = await cli(['inspect', '--problems'], { input: [dumpOf([[], fields])] });
  assert.match(stdout, /^\/\/ _id 2: "parent" as the class at field path "owner\.__pclass": ext-mongodb can end PHP/m);
  assert.match(stderr, /Problems:\n +1 {2}corrupt +bad\.flag\n[^]*Classes that __pclass names:\n +1 {2}parent\n$/);
});

test('lists the rare shape, and gives one line to a path that is evenly mixed or wrong throughout', async () => {
  const many = (value, count = 1000) => Array(count).fill([['v', value]]);
  const id = { kind: 'objectId', hex: '00'.repeat(12) };
  for (const [documents, found] of [
    [[...many(stdClass([['1017', NULL]])), ...many(list([NULL]), 1)], ['1001 array-for-document v']],
    [[...many(list([])), ...many(list([NULL]), 1), ...many(A, 1)], ['1002 document-for-array v']],
    [[...many(list([NULL])), ...many(stdClass([['1', NULL]]), 900)], ['1001 list-as-document v']],
    [many(stdClass([['0', NULL]])), ['1 list-as-document v']],
    [
      [...many(id), ...many(stdClass([['$id', string(id.hex)]]), 2)],
      ['1001 id-as-document v', '1002 id-as-document v'],
    ],
    [many({ kind: 'binary', subtype: 4, hex: '00' }, 1), ['1 invalid-binary v']],
    [
      [...many({ kind: 'binary', subtype: 9, hex: '' }, 1), ...many({ kind: 'binary', subtype: 9, hex: '0300ff' })],
      ['1 invalid-binary v'],
    ],
  ]) {
    assert.deepEqual((await survey(...documents)).problems, found);
  }
});

test('finds the rare type at a path, wherever it comes', async () => {
  const date = { kind: 'date', value: 5n };
  const phpDate = stdClass([
    ['date', string('2020-01-01')],
    ['timezone_type', int(3)],
    ['timezone', string('UTC')],
  ]);
  const id = { kind: 'objectId', hex: '00'.repeat(12) };
  for (const [usual, rare] of [
    [date, phpDate],
    [date, stdClass([])],
    [list([string('a')]), string('["a"]')],
    [int(5), string('5')],
    [id, string(id.hex)],
    [string('a'), bool(false)],
  ]) {
    const documents = [rare, ...Array(38).fill(usual), rare, NULL].map((value) => [
      ['in', list([stdClass([['v', value]])])],
    ]);
    const { code, problems } = await survey(...documents);
    assert.deepEqual([code, problems], [0, ['1 rare-type in.0.v', '40 rare-type in.0.v']]);
  }
  const { lines } = await survey(...Array(19).fill([['n', int(5)]]), [['n', string('5')]]);
  assert.equal(lines[0].what, 'string at field path "n", beside 19 numbers');
});

test('null, mixed numbers and a field of several types are ordinary', async () => {
  for (const values of [
    [
      ...Array(50).fill(int(1)),
      NULL,
      float(0.5),
      { kind: 'int64', value: 1n },
      { kind: 'decimal128', hex: '00'.repeat(16) },
    ],
    [...Array(50).fill(NULL), string('a')],
    [...Array(45).fill(int(1)), ...Array(5).fill(string('a'))],
    [...Array(25).fill(int(1)), ...Array(25).fill(string('a')), bool(true)],
    [...Array(25).fill(list([NULL])), list([]), ...Array(25).fill(A)],
  ]) {
    assert.deepEqual((await survey(...values.map((value) => [['v', value]]))).problems, []);
  }
});

const DATE = { kind: 'date', value: 5n };
const ID = { kind: 'objectId', hex: 'ab'.repeat(12) };
const CAST_DATE = stdClass(Object.entries({ date: string('2020'), timezone_type: int(3), timezone: string('UTC') }));
const valuesAtV = (...groups) => groups.flatMap(([count, value]) => Array(count).fill([['v', value]]));

async function countsOf(...groups) {
  const { lines } = await survey(...valuesAtV(...groups));
  return lines.filter(({ type }) => type === 'count').map(({ count, kind, path }) => `${count} ${kind} ${path}`);
}

test('reports what is always a mistake however common it is, and never the right values beside it', async () => {
  for (const [wrong, right, kind] of [
    [CAST_DATE, DATE, 'date-as-document'],
    [stdClass([]), DATE, 'date-as-document'],
    [string(ID.hex), ID, 'id-as-string'],
  ]) {
    for (const percent of [10, 25, 50, 99])
      assert.deepEqual(await countsOf([percent, wrong], [100 - percent, right]), [`${percent} ${kind} v`]);
    assert.deepEqual(await countsOf([99, list([wrong])], [2, list([right])]), [`99 ${kind} v.$`]);
  }
  assert.deepEqual(await countsOf([100, CAST_DATE]), ['100 date-as-document v']);
  assert.deepEqual(await countsOf([99, A], [1, CAST_DATE]), ['1 date-as-document v']);
});

test('{} among documents, and hex digits among other text, are no mistakes', async () => {
  assert.deepEqual(await countsOf([100, stdClass([])]), []);
  assert.deepEqual(await countsOf([100, string(ID.hex)]), []);
  assert.deepEqual(await countsOf([60, stdClass([])], [39, A], [1, DATE]), ['1 rare-type v']);
  assert.deepEqual(await countsOf([60, string(ID.hex)], [39, string('a')], [1, ID]), ['1 rare-type v']);
});

test('the parts of a tuple are no mistakes, and a stray type in a list is', async () => {
  const numbers = Array(25).fill(int(1));
  for (const tuple of [
    [int(1), string('a')],
    [...numbers, string('a')],
    [list([NULL]), stdClass([])],
    [ID, string(ID.hex)],
    [...numbers, string('a')].map((value) => stdClass([['n', value]])),
  ])
    assert.deepEqual(await countsOf([50, list(tuple)]), []);
  assert.deepEqual(await countsOf([49, list(numbers)], [2, list(numbers.with(3, string('a')))]), ['2 rare-type v.$']);
  assert.deepEqual(await countsOf([49, list(numbers)], [1, list([...numbers, string('a')])]), ['1 rare-type v.$']);
});

test('each geometry of GeoJSON is compared with its own kind', async () => {
  const geometry = (type, coordinates) => stdClass(Object.entries({ coordinates, type: string(type) }));
  const point = list([float(1.5), float(2.5)]);
  const [points, polygons] = [geometry('Point', point), geometry('Polygon', list([list([point, point, point])]))];
  assert.deepEqual(await countsOf([99, points], [1, polygons]), []);
  assert.deepEqual(await countsOf([1, points], [99, polygons]), []);
  assert.deepEqual(await countsOf([99, points], [1, geometry('Point', list([point]))]), [
    '1 rare-type v.coordinates.$',
  ]);
  assert.deepEqual(await countsOf([99, points], [1, geometry('Polygon', A)]), ['1 document-for-array v.coordinates']);
});

test('finds a problem at the end of a document that is too large for a tree, and prints its small fields', async () => {
  const long = list([...Array(200_000).fill(NULL), stdClass([['old', { kind: 'undefined' }]])]);
  const { code, stdout } = await cli(['inspect'], { input: [dumpOf([Object.entries({ long, last: bool(true) })])] });
  assert.equal(code, 0);
  assert.match(
    stdout,
    /here it lacks 1 field\n.*deprecated .*"long\.200000\.old".*\n.*'_id' => 1, 'last' => true\]\n$/,
  );
});

test('lists a thousand problems of one kind in a document, and counts all', async () => {
  const fields = Object.entries({ old: list(Array(1500).fill({ kind: 'undefined' })), odd: array([['1', NULL]]) });
  const { lines, problems } = await survey(fields);
  assert.deepEqual([problems.length, lines.find(({ type }) => type === 'count').count], [1001, 1500]);
  assert.match((await cli(['inspect'], { input: [dumpOf([fields])] })).stdout, /"old\.999", and 500 more of its kind/);
  const underLongKey = await survey([['k'.repeat(60_000), fields[0][1]]]);
  assert.equal(underLongKey.problems.length, 2);
});

test('names the level at which a document is nested too deeply, and leaves out an _id that is too long', async () => {
  let deep = NULL;
  for (let level = 0; level < 600; level++) deep = stdClass([['a', deep]]);
  const input = [writeBson(stdClass([['_id', string('x'.repeat(2000))], ...deep.entries]))];
  const { path, _id, what } = JSON.parse((await cli(['inspect', '--json'], { input })).stdout.split('\n')[0]);
  assert.deepEqual([path.split('.').length, _id, /nesting exceeds 500/.test(what)], [501, undefined, true]);
});

test('counts what it could not remember', async () => {
  const { lines } = await survey(...Array(1200).fill([['meta', list([])]]), ...Array(5000).fill([['meta', A]]));
  assert.deepEqual(
    [lines.filter(({ type }) => type === 'problem').length, lines.find(({ type }) => type === 'count').count],
    [1000, 1200],
  );
});

test('names a collection that has too many paths, and looks at the next all the same', async () => {
  const wide = tempFile('wide.bson', dumpOf([Array.from({ length: MAX_PATHS }, (_, index) => [`k${index}`, A])]));
  const next = tempFile('next.bson', dumpOf([[['v', list([NULL])]], [['v', stdClass([['1', NULL]])]]]));
  const { stderr } = await cli(['inspect', '--problems', wide, next]);
  assert.match(
    stderr,
    /list-as-document +next {2}v\nIn wide, shapes were compared at the first 10,000 paths only.*\n$/,
  );
});
