import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { tempFile, tempFolder } from '../scripts/dev/testing/cli.js';
import { jsonFilesAt } from './files/json-file.js';
import { schemaViolation } from './files/schema.js';
import { packagePath } from './package-files.js';
import { FEATURES, RULES } from './rules.js';
import { GOLDEN_FOLDER, goldenVectors, loadVectors, manualVectors } from './vector.js';

const VECTOR = { id: 'mine', op: 'encode', value: [1], expect: { bson: '0c0000001030000100000000' } };
const load = (content) => loadVectors([tempFile('mine.json', content)]);
const withVector = (changes, classes) => ({ format: 1, classes, vectors: [{ ...VECTOR, ...changes }] });

test('the manual has 43 vectors: 5 on arrays, 13 on objects, 25 on decoding', () => {
  const count = (section) => manualVectors().filter(({ id }) => id.startsWith(`manual/${section}/`)).length;
  assert.deepEqual(['arrays', 'objects', 'decoding'].map(count), [5, 13, 25]);
});

test("the golden files pass what is asked of a user's, with distinct ids and an outside source", () => {
  const { vectors } = loadVectors([GOLDEN_FOLDER, packagePath('vectors', 'classes.json')]);
  assert.deepEqual(vectors, goldenVectors());
  assert.equal(new Set(vectors.map(({ id }) => id)).size, vectors.length);
  for (const { id, source } of vectors) assert.match(source, /^(manual: |BSON specification|ext-mongodb \d)/, id);
});

test("each golden request and result is a line that the protocol's schema allows", () => {
  for (const { expect, ...request } of jsonFilesAt(GOLDEN_FOLDER).flatMap(
    (path) => JSON.parse(readFileSync(path, 'utf8')).vectors,
  )) {
    assert.equal(
      schemaViolation('protocol', { ...request, id: 1 }) ?? schemaViolation('protocol', { ...expect, id: 1 }),
      undefined,
      request.id,
    );
  }
  assert.ok(schemaViolation('protocol', { id: 1, op: 'encode', value: 1.5 }));
});

test('rules have distinct ids, known features and a sentence', () => {
  assert.equal(new Set(RULES.map(({ id }) => id)).size, RULES.length);
  for (const { id, needs, sentence } of RULES)
    assert.ok(needs.every((need) => FEATURES.includes(need)) && sentence.endsWith('.'), id);
});

test('reads a file as people save it', () => {
  const text = JSON.stringify(withVector({ source: 'café' }), null, 2);
  for (const content of [
    `\ufeff${text}`,
    text.replaceAll('\n', '\r\n'),
    text.replace('0c0000001030', '0C 00 00 00 10 30 '),
  ]) {
    assert.deepEqual(load(content).vectors, load(text).vectors);
  }
});

test('names the file, the place and the cause of anything invalid', () => {
  const instance = (fields) => ({ value: { $object: 'MyClass', ...fields } });
  for (const [content, message] of [
    ['', /the file is empty/],
    ['{"format": 1,\n "vectors": [,]}', /not valid JSON: .* at line 2, column 14/],
    [Buffer.from('{\n"caf\xe9"', 'latin1'), /is not valid UTF-8; save it as UTF-8/],
    [{ format: 2 }, /format 2, and this release reads up to format 1/],
    [{ vectors: [] }, /required property 'format'/],
    [withVector({ typemap: [] }), /at \/vectors\/0: unknown field "typemap"\. Did you mean typeMap\?/],
    [withVector({ op: 'parse' }), /\/vectors\/0\/op: must be one of encode, decode/],
    [withVector({ rule: 'encode/array/pakced' }), /\/vectors\/0 \("mine"\): .*Did you mean encode\/array\/packed\?/],
    [withVector({ expect: { bson: '0c0' } }), /in the expected result: in "bson": expected pairs of hex digits/],
    [withVector({ value: [1.5] }), /in "value\[0\]": .*\$numberDouble/],
    [withVector({ value: 1 }), /must be an array or an object/],
    [
      withVector({
        value: {
          $array: [
            ['a', 1],
            ['a', 2],
          ],
        },
      }),
      /a key twice/,
    ],
    [withVector({ value: [{ $ancestor: 0 }] }), /no such object around it/],
    [withVector({ value: [{ $enum: 'SuiteSuit', case: 'Cups' }] }), /no case "Cups"/],
    [withVector(instance({ $object: 'Nope' })), /"Nope" is not declared/],
    [withVector(instance({ $object: 'SuiteContract' })), /cannot have instances/],
    [withVector(instance({ $object: 'OurClass' })), /needs "data"/],
    [
      withVector({ op: 'decode', bson: '0500000000', expect: { value: [{ $object: 'A(exit(7))' }] } }),
      /is not declared/,
    ],
    [withVector({}, [{ name: 'MyClass' }]), /MyClass is already declared in another way/],
    [withVector({}, [{ name: 'A', extends: 'B' }]), /not declared before it/],
    [withVector({}, [{ name: 'A {} system("id"); class B' }]), /is not a PHP class name/],
    [withVector({}, [{ name: 'A\n' }]), /is not a PHP class name/],
    [withVector({}, [{ name: 'App\\List' }]), /reserved word/],
    [
      withVector({}, [{ name: 'A', properties: [['a; } exit(); class B { public $b', 'public']] }]),
      /is not a PHP identifier/,
    ],
  ]) {
    assert.throws(
      () => load(content),
      (error) => error.name === 'InputError' && /mine\.json: /.test(error.message) && message.test(error.message),
      String(message),
    );
  }
  assert.throws(() => loadVectors(['no/such/file']), /cannot read no\/such\/file: it does not exist/);
  assert.throws(() => loadVectors([tempFolder()]), /holds no \.json file/);
});

test('each rule names its subject, by which a report says what a failure needs', () => {
  assert.deepEqual(
    RULES.filter(({ id, subject }) => !subject && !/^(general|user)\//.test(id)).map(({ id }) => id),
    [],
  );
});
