import fc from 'fast-check';
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as generators from '../../../properties/generators/index.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { writeNotation } from '../../../vectors/notation/write-notation.js';
import { packagePath } from '../../../vectors/package-files.js';
import { cli, tempFolder } from '../../dev/testing/cli.js';
import { readPage } from '../../dev/testing/docs.js';
import { needs } from '../../dev/testing/needs.js';

const hasPython = spawnSync('python3', ['-c', 'import sys; sys.exit(sys.version_info < (3, 9))']).status === 0;
const python = needs(hasPython, 'python3, version 3.9 or later');

const STARTER_PATH = packagePath('scripts', 'adapters', 'python', 'adapter.py');
const STARTER = readFileSync(STARTER_PATH, 'utf8');
const CODEC = readFileSync(packagePath('scripts', 'adapters', 'python', 'testing', 'codec.py'), 'utf8');
const CLASSES = BUILT_IN_CLASSES.declarations.filter((declaration) => !declaration.needs);
/** All that the starter's comment says it is ready for. */
const FEATURES = /^# The suite sends only[^]*?^FEATURES = .*/m
  .exec(STARTER)[0]
  .match(/"[a-z-]+"/g)
  .map((quoted) => JSON.parse(quoted));

const EMPTY = '0500000000';
const ENCODE = { op: 'encode', value: [] };
const DECODE = { op: 'decode', bson: EMPTY };
const CALLS_CODEC = {
  encode: ['import codec', 'return codec.encode(value)'],
  decode: ['import codec', 'return codec.decode(bson, type_map, is_packed_array)'],
};
const ECHO = { decode: ['return type_map["value"]'] };

function replaced(text, old, replacement) {
  assert.ok(text.includes(old), old);
  return text.replace(old, () => replacement);
}

/** A folder with a copy of the starter, whose two functions have these lines, and with a codec.py beside it. */
function port({ encode, decode, imports = '', codec = CODEC }) {
  let adapter = replaced(STARTER, '["encode", "decode"]', JSON.stringify(FEATURES));
  adapter = replaced(adapter, '\nNAME = ', `${imports}\nNAME = `);
  for (const [name, lines] of Object.entries({ encode, decode })) {
    if (lines) adapter = replaced(adapter, `raise Skip("${name}() is not written yet")`, lines.join('\n    '));
  }
  const folder = tempFolder();
  writeFileSync(join(folder, 'adapter.py'), adapter);
  writeFileSync(join(folder, 'codec.py'), codec);
  return folder;
}

/** The raw answers to these requests, without their ids. */
function ask(folder, requests) {
  const input = [{ op: 'start', protocol: 1, classes: CLASSES }, ...requests]
    .map((request, id) => `${JSON.stringify({ id, ...request })}\n`)
    .join('');
  const { status, stdout, stderr } = spawnSync('python3', ['adapter.py'], {
    cwd: folder,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  assert.equal(status, 0, stderr);
  const answers = stdout
    .trimEnd()
    .split('\n')
    .map((line, index) => {
      const { id, ...answer } = JSON.parse(line);
      assert.equal(id, index);
      return answer;
    });
  assert.equal(answers.length, requests.length + 1);
  return { answers: answers.slice(1), stderr };
}

const withValue = (notation) => ({ ...DECODE, typeMap: { $array: [['value', notation]] } });
const valuesFrom = (folder, notations) => ask(folder, notations.map(withValue)).answers.map(({ value }) => value);

async function check(adapter, ...options) {
  const { code, stdout } = await cli(['check', '--json', '-', ...options, '--', 'python3', adapter]);
  return { code, report: JSON.parse(stdout) };
}

function placeOf(folder, file, code) {
  const lines = readFileSync(join(folder, file), 'utf8').split('\n');
  return { file, line: lines.findIndex((line) => line.includes(code)) + 1 };
}

test('as shipped, it skips every case, so there is no verdict', python, async () => {
  const { code, stdout } = await cli(['check', '--runs', '0', '--', 'python3', STARTER_PATH]);
  assert.equal(code, 2);
  assert.match(stdout, /encode\(\) is not written yet/);
  assert.match(stdout, /decode\(\) is not written yet/);
  assert.match(stdout, /NO VERDICT/);
});

test('every generated value is written as it was read', python, () => {
  const sent = ['phpValue', 'invalidValue', 'sparseArray', 'serializableObject', 'persistableObject', 'typeMap']
    .flatMap((name) => fc.sample(generators[name]({ features: FEATURES }), { seed: 1, numRuns: 300 }))
    .map(writeNotation);
  const tags = `array object int numberDouble bytes enum ancestor resource document packedArray numberLong oid binary
    date numberDecimal regularExpression timestamp code scope minKey maxKey symbol undefined dbPointer`.split(/\s+/);
  const text = JSON.stringify(sent);
  assert.deepEqual(
    tags.filter((tag) => !text.includes(`"$${tag}":`)),
    [],
  );
  // An answer doesn't say which objects are one instance.
  const unshared = JSON.parse(text.replaceAll(',"shared":true', ''));
  valuesFrom(port(ECHO), sent).forEach((value, index) =>
    assert.deepEqual(writeNotation(readNotation(value)), unshared[index]),
  );
});

test('so are decimal bytes, a null from a hook, a very deep value and a very long line', python, () => {
  let deep = null;
  for (let level = 0; level < 300; level++) deep = { $array: [['a', deep]] };
  const sent = [
    { $decimalBytes: '01'.repeat(16) },
    { $object: 'stdClass', props: [], data: null },
    deep,
    'é\u2028'.repeat(2 ** 20),
  ];
  assert.equal(JSON.stringify(valuesFrom(port(ECHO), sent)), JSON.stringify(sent));
});

test('keys are ints exactly where they are in PHP, and shared objects are one instance', python, () => {
  const ints = ['0', '7', '-7', '9223372036854775807', '-9223372036854775808'];
  const strings = ['', '07', '-0', '+7', '7\n', '1_0', '٧', '9223372036854775808', '9'.repeat(5000)];
  const array = { $array: [...ints, ...strings].map((key) => [key, null]) };
  const intKeys = port({ decode: ['return [str(key) for key in type_map["value"] if isinstance(key, int)]'] });
  assert.deepEqual(valuesFrom(intKeys, [array]), [ints]);

  const plain = { $object: 'stdClass' };
  const shared = { ...plain, shared: true };
  const areOne = port({ decode: ['return type_map["value"][0] is type_map["value"][1]'] });
  const pairs = [shared, plain].map((object) => [object, object]);
  assert.deepEqual(valuesFrom(areOne, pairs), [true, false]);
});

test('with a real codec filled in, it passes every rule that its features reach', python, async () => {
  const { code, report } = await check(join(port(CALLS_CODEC), 'adapter.py'), '--strict', '--runs', '10');
  assert.deepEqual([code, report.verdict, report.skips], [0, 'pass', []]);
  assert.ok(report.rules.filter(({ status }) => status === 'pass').length >= 190);
});

test('with a bug in that codec, it fails the rule about that bug', python, async () => {
  const codec = replaced(CODEC, 'list(value) == list(range(len(value)))', 'set(value) == set(range(len(value)))');
  const adapter = join(port({ ...CALLS_CODEC, codec }), 'adapter.py');
  const { code, report } = await check(adapter, '--runs', '0', '--only', 'encode/array/*');
  assert.deepEqual([code, report.problems.map(({ rule }) => rule)], [1, ['encode/array/reordered']]);
});

test("an error has its class, and the innermost place in the user's code", python, () => {
  const codec = [
    'import json',
    'def encode(value):',
    '    return parse(value) if isinstance(value, str) else value.bson_serialize()',
    'def parse(text):',
    '    return json.loads(text)',
  ].join('\n');
  const folder = port({ ...CALLS_CODEC, codec, decode: ['raise PhpException(UNEXPECTED_VALUE, "refused")'] });
  const throwing = CLASSES.find(({ throws }) => throws).name;
  const values = [null, 'not JSON', { $object: throwing, data: [] }];
  const { answers } = ask(folder, [DECODE, ...values.map((value) => ({ ...ENCODE, value }))]);
  assert.equal(answers[0].error.message, 'refused');
  assert.deepEqual(
    answers.map(({ error }) => [error.class, error.at]),
    [
      [UNEXPECTED_VALUE, placeOf(folder, 'adapter.py', '"refused"')],
      ['AttributeError', { file: 'codec.py', line: 3 }],
      ['JSONDecodeError', { file: 'codec.py', line: 5 }],
      ['DomainException', { file: 'codec.py', line: 3 }],
    ],
  );
});

test('a result of the wrong type, and endless recursion, are errors', python, () => {
  const folder = port({ encode: ['return "05" if value else encode(value)'], decode: ['return [{1}]'] });
  const { answers } = ask(folder, [{ ...ENCODE, value: [1] }, DECODE, ENCODE]);
  assert.deepEqual(
    answers.map(({ error }) => [error.class, error.at?.file]),
    [
      ['WrongResultType', undefined],
      ['WrongResultType', undefined],
      ['RecursionError', 'adapter.py'],
    ],
  );
});

test('it skips what it cannot build', python, () => {
  const values = [{ $reference: 1 }, { $object: 'Undeclared' }];
  const { answers } = ask(port(CALLS_CODEC), [...values.map((value) => ({ ...ENCODE, value })), { op: 'repeat' }]);
  assert.deepEqual(answers, [
    { skip: "the adapter can't build $reference" },
    { skip: 'the adapter has no class Undeclared' },
    { skip: 'the adapter has no operation repeat' },
  ]);
});

test("what the user's code prints goes to standard error", python, () => {
  const folder = port({ encode: ['print("one")', 'os.write(1, b"two")', `return bytes.fromhex("${EMPTY}")`] });
  assert.deepEqual(ask(folder, [ENCODE]), { answers: [{ bson: EMPTY }], stderr: 'one\ntwo' });
});

test('a codec that is imported at the top of the file shares its types too', python, () => {
  const folder = port({ imports: 'import codec', encode: ['return codec.encode(value)'] });
  assert.deepEqual(ask(folder, [{ ...ENCODE, value: { $object: 'stdClass' } }]).answers, [{ bson: EMPTY }]);
});

test("the docs' two functions work in it", python, () => {
  const [, functions] = /```python\n([^]*?)```/.exec(readPage('docs/adapters.md'));
  const folder = tempFolder();
  writeFileSync(join(folder, 'adapter.py'), STARTER.replace(/^def encode[^]*?(?=^# ----)/m, functions));
  assert.deepEqual(ask(folder, [ENCODE, DECODE]).answers, [
    { bson: EMPTY },
    { value: { $object: 'stdClass', props: [] } },
  ]);
});
