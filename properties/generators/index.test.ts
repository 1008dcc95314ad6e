import { deserialize, serialize } from 'bson';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromPHP, toPHP } from '../../reference/index.js';
import { readBson } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { pclassName } from '../../vectors/pclass.js';
import { int, isContainer, isPacked, list, someValue, stdClass } from '../../vectors/value.js';
import { fieldPathsOf, pathMatches, placesIn } from '../cases/field-paths.js';
import { toCodecValue } from '../implementations/reference-values.js';
import { ReferenceCodec } from '../implementations/reference.js';
import { phpSource } from '../show/php-source.js';
import * as generators from './index.js';
import { persistableObject, sparseArray, typeMap } from './index.js';
import { LEAF_KINDS } from './options.js';

const sample = (arbitrary, numRuns = 1000) => fc.sample(arbitrary, { seed: 1, numRuns });
const smallestFailing = (arbitrary, holds) =>
  fc.check(fc.property(arbitrary, holds), { seed: 1, numRuns: 2000 }).counterexample[0];
const codec = new ReferenceCodec();

test('each makes what it is named for, and the reference takes it', () => {
  for (const [name, holds] of Object.entries({
    packedArray: (value) => value.kind === 'array' && isPacked(value.entries),
    sparseArray: (value) => value.kind === 'array' && !isPacked(value.entries),
    serializableObject: (value) => !toPHP(codec.encode(value)).has('__pclass') && value.data,
    persistableObject: (value) =>
      codec.decode(codec.encode(value), { kind: 'array', entries: [] }).className === value.className,
    phpValue: (value) => codec.encode(value).length >= 5,
    bsonDocument: (document) => toPHP(writeBson(document)).size <= document.entries.length,
  })) {
    assert.ok(sample(generators[name](), 300).every(holds), name);
  }
});

test('they reach hooks in lists in hooks, long near misses and depth', () => {
  const isHook = (value) => value.kind === 'object' && value.data;
  const inList = (value) =>
    value.kind === 'array' && isPacked(value.entries) && value.entries.some(([, child]) => isHook(child));
  assert.ok(
    sample(generators.serializableObject()).filter((value) =>
      value.data.entries.some(([, child]) => someValue(child, inList)),
    ).length > 30,
  );
  assert.ok(sample(generators.sparseArray()).filter(({ entries }) => entries.length > 10).length > 5);
  assert.ok(
    sample(generators.bsonDocument()).filter((document) => placesIn(document).some(({ path }) => path.length > 6))
      .length > 30,
  );
});

test('at least half of the field paths match a document or an array', () => {
  const matches = sample(generators.documentWithTypeMap(), 3000).flatMap(({ document, typeMap }) =>
    fieldPathsOf(typeMap).map(([fieldPath]) =>
      placesIn(document).some(({ path, value }) => isContainer(value) && pathMatches(fieldPath, path)),
    ),
  );
  assert.ok(matches.length > 1000 && matches.filter(Boolean).length >= matches.length / 2);
});

test('fast-check shrinks them to the few nodes that matter, keeping their kind', () => {
  const hasDate = (value) => someValue(value, ({ kind }) => kind === 'date');
  assert.equal(
    phpSource(smallestFailing(generators.phpValue(), (value) => !hasDate(value))),
    "['a' => new UTCDateTime(0)]",
  );
  assert.equal(
    phpSource(smallestFailing(generators.packedArray(), (value) => !hasDate(value))),
    '[new UTCDateTime(0)]',
  );
  assert.equal(phpSource(smallestFailing(generators.persistableObject(), () => false)), 'new OurClass([])');
  const { document, typeMap } = smallestFailing(
    generators.documentWithTypeMap(),
    (each) => fieldPathsOf(each.typeMap).length === 0,
  );
  assert.deepEqual([document.entries.length, typeMap.entries.length], [0, 1]);
});

test("fast-check's examples shrink too", () => {
  const date = { kind: 'date', value: 99n };
  const document = stdClass([
    ['x', list([int(1), date])],
    ['y', int(2)],
  ]);
  const shrunk = (arbitrary, example, treeOf = (value) => value) => {
    const property = fc.property(arbitrary, (value) => !someValue(treeOf(value), ({ kind }) => kind === 'date'));
    return phpSource(treeOf(fc.check(property, { examples: [[example]], numRuns: 1, seed: 1 }).counterexample[0]));
  };
  assert.equal(shrunk(generators.phpValue(), document), "['a' => new UTCDateTime(0)]");
  assert.equal(shrunk(generators.bsonDocument(), document), "(object) ['a' => new UTCDateTime(0)]");
  assert.equal(
    shrunk(generators.documentWithTypeMap(), { document, typeMap: list([]) }, (each) => each.document),
    "(object) ['a' => new UTCDateTime(0)]",
  );
});

test('they keep to the features given', () => {
  const needsFeature = (value) =>
    value.kind === 'enum' || value.kind === 'document' || (value.kind === 'object' && value.className !== 'stdClass');
  assert.ok(!sample(generators.phpValue({ features: [] })).some((value) => someValue(value, needsFeature)));
  assert.throws(() => sample(generators.persistableObject({ features: [] })), /nothing without classes/);
});

const FAULTS = ['ancestor', 'resource', 'damaged'];
const strayLeavesIn = (tree, leaves) =>
  someValue(tree, (value) => !isContainer(value) && ![...leaves, ...FAULTS].includes(value.kind));

test('they keep to the leaves given, and so does what they shrink to', () => {
  const names = Object.keys(generators).filter((name) => name !== 'typeMap' && name !== 'valueInForm');
  const kinds = fc.subarray([...LEAF_KINDS]).map((some) => [...new Set(['string', ...some])]);
  const keepsToLeaves = fc.property(fc.constantFrom(...names), kinds, fc.nat(), (name, leaves, seed) => {
    const seen = [];
    const failsAtFirst = fc.property(generators[name]({ leaves }), (each) => seen.push(each.document ?? each) > 20);
    fc.check(failsAtFirst, { seed, numRuns: 1 });
    seen.push(...fc.sample(generators[name]({ leaves }), { seed, numRuns: 20 }).map((each) => each.document ?? each));
    return !seen.some((tree) => strayLeavesIn(tree, leaves));
  });
  fc.assert(keepsToLeaves, { seed: 1, numRuns: 60 });
});

test('each kind of leaf can be asked for alone, and the trees still hold many', () => {
  const leafCount = (tree) => (isContainer(tree) ? tree.entries.reduce((n, [, child]) => n + leafCount(child), 0) : 1);
  const sizeWith = (leaves) =>
    sample(generators.packedArray({ leaves }), 100).reduce((n, each) => n + leafCount(each), 0);
  for (const kind of LEAF_KINDS) assert.ok(sizeWith([kind]) > 0.5 * sizeWith(undefined), kind);
});

test('valueInForm() keeps to the forms given, and refuses names that make no sense', () => {
  const forms = ['int64FromInt', 'toDateTime'];
  assert.deepEqual(new Set(sample(generators.valueInForm({ forms }), 50).map(({ form }) => form)), new Set(forms));
  assert.throws(() => generators.valueInForm({ forms: ['clone'] }), /no form "clone".*cloned/);
  assert.throws(() => generators.valueInForm({ forms: [] }), /at least one/);
});

test('leaves that make no sense are refused', () => {
  assert.throws(() => generators.phpValue({ leaves: ['boolean'] }), /no kind "boolean".*bool/);
  assert.throws(() => generators.phpValue({ leaves: [] }), /at least one/);
  assert.throws(() => sample(generators.bsonDocument({ leaves: ['enum'] })), /makes no enum/);
});

test('the bson package reads what the reference writes, and writes it back the same', () => {
  // What bson is known to change: the order of integer keys, DBRefs, a document that looks like one of its types.
  const isChanged = (value) =>
    value.kind === 'object' && value.entries.some(([key]) => /^(\d+$|\$|_bsontype|toBSON)/.test(key));
  const isUnheld = (value) =>
    value.kind === 'date' && (value.value > 8n * 10n ** 15n || value.value < -8n * 10n ** 15n);
  const documents = sample(generators.bsonDocument({ features: ['classes'] }), 3000).filter(
    (document) => !someValue(document, (value) => isChanged(value) || isUnheld(value)),
  );
  assert.ok(documents.length > 500);
  for (const document of documents) {
    const bytes = Buffer.from(fromPHP(toPHP(writeBson(document), {}, { int64: 'object' })));
    assert.deepEqual(Buffer.from(serialize(deserialize(bytes, { promoteValues: false, bsonRegExp: true }))), bytes);
  }
});

test('typeMap() makes valid type maps with classes and wildcards, and invalid ones on request', () => {
  const isRefused = (map) => {
    const { value, classes } = toCodecValue(map);
    try {
      return !toPHP(writeBson(stdClass([])), value, { classes });
    } catch {
      return true;
    }
  };
  const valid = fc.sample(typeMap(), { seed: 1, numRuns: 300 });
  assert.deepEqual(valid.filter(isRefused), []);
  for (const part of ["'root' =>", "'document' =>", "'array' =>", "'fieldPaths' =>", "'YourClass'", '.$'])
    assert.ok(
      valid.some((map) => fc.stringify(map).includes(part)),
      part,
    );
  assert.deepEqual(new Set(fc.sample(typeMap({ invalid: true }), { seed: 1 }).map(isRefused)), new Set([true, false]));

  const aimed = fc.sample(typeMap({ document: stdClass([['mine', stdClass([])]]) }), { seed: 1 });
  assert.ok(aimed.some((map) => fc.stringify(map).includes("'mine' =>")));
});

test('a sample reaches the codec through toCodecValue(), and is refused as it is', () => {
  const [sample] = fc.sample(persistableObject(), { seed: 1, numRuns: 1 });
  const [map] = fc.sample(typeMap(), { seed: 1, numRuns: 1 });
  const { value, classes } = toCodecValue(sample);
  assert.equal(pclassName(readBson(Buffer.from(fromPHP(value, { classes }))).entries[0]), sample.className);
  for (const misuse of [() => fromPHP(sample), () => fromPHP({ a: [sample] }), () => toPHP(fromPHP({}), map)])
    assert.throws(misuse, /through toCodecValue\(\)/);
});

test('a counterexample is printed as PHP', () => {
  assert.throws(
    () =>
      fc.assert(
        fc.property(sparseArray(), () => false),
        { seed: 1 },
      ),
    /Counterexample: \[\['\w' => null\]\]/,
  );
});
