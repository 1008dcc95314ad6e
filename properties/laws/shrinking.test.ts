import * as fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withMutants } from '../../scripts/dev/testing/reports.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { entryAt, isContainer, isPacked, PCLASS, soleField, someValue } from '../../vectors/value.js';
import { decoding } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { ReferenceCodec } from '../implementations/reference.js';
import { referenceDriver } from '../mutants/driver.js';
import { LAWS } from './index.js';

const marksOf = (testCase) => markCase(testCase, { classes: BUILT_IN_CLASSES, avoided: new Set() }).marks;
const isValid = (testCase) => marksOf(testCase).refusals.size === 0;
const isValidDocument = (testCase) => isValid(testCase) && marksOf(testCase).repeating.length === 0;
const hasKey = (tree, key) => someValue(tree, (value) => isContainer(value) && !!entryAt(value, key));
const hasOddArray = (tree) => someValue(tree, ({ kind, entries }) => kind === 'array' && !isPacked(entries));
const isRegular = (testCase) => isValidDocument(testCase) && !hasOddArray(testCase.document);
const hasFieldPaths = ({ typeMap }) => !!entryAt(typeMap, 'fieldPaths');

/** What is true of each case that a law generates. The laws that are not here generate valid cases. */
const GENERATES = {
  'bytes-round-trip': (each) => isRegular(each) && !hasKey(each.document, PCLASS),
  'packed-arrays': (each) => isValid(each) && soleField(each.value)?.kind === 'array',
  'lists-and-documents-stay-apart': isRegular,
  'type-map-changes-what-it-names': (each) => isRegular(each) && !hasKey(each.document, PCLASS),
  'wildcard-equals-its-keys': (each) => isRegular(each) && hasFieldPaths(each),
  'null-equals-absent': (each) => isRegular(each) && each.typeMap.entries.some(([, { kind }]) => kind === 'null'),
  'bad-values-are-refused': (each) => !isValid(each),
  'bad-type-maps-are-refused': ({ document }) => document.kind === 'object' && !hasOddArray(document),
  'bad-documents-are-refused': ({ document }) => !isValid(decoding(document)),
  'cursor-documents-are-independent': (each) => isRegular(each) && each.steps.before.length > 0,
  'built-any-way': ({ op, form }) => op === 'encode' && !!form,
  'getters-give-it-back': ({ op, form }) => op === 'decode' && !!form,
  'dates-keep-their-instant': ({ form }) => ['dateFromDateTime', 'dateInZone'].includes(form),
  'only-the-value-counts': ({ op, form }) => op === 'encode' && !!form,
  'agrees-with-reference/arrays': (each) => isValid(each) && each.value.kind === 'array',
  'agrees-with-reference/hooks': (each) => isValid(each) && !!each.value.data,
  'agrees-with-reference/php-only': (each) => isContainer(each.value ?? each.document),
  'agrees-with-reference/field-paths': hasFieldPaths,
  'agrees-with-reference/operators': ({ value }) => /\$/.test(fc.stringify(value)),
  'agrees-with-reference/given-id': ({ value }) => hasKey(value, '_id') || !(value.data ?? value).entries.length,
};

for (const law of LAWS) {
  test(`${law.id} shrinks only to what it could have generated`, async () => {
    const tried = [];
    for (let seed = 0; seed < 12; seed++) {
      let calls = 0;
      // It fails for some of the inputs, so that shrinking takes a winding way.
      const run = ([testCase]) => {
        tried.push(testCase);
        return ++calls % 7 === 1 && calls < 150 ? { error: 'failed' } : null;
      };
      await fc.check(Object.assign(law.property(referenceDriver()), { run }), { seed });
    }
    assert.deepEqual(tried.filter((each) => !(GENERATES[law.id] ?? isValid)(each)).map(fc.stringify), []);
    assert.ok(tried.length > 30, `only ${tried.length} inputs were tried`);
  });
}

test('a law about Serializable objects ends at one, also where the codec writes rubbish for what it should refuse', async () => {
  const broken = withMutants('always writes a Serializable as a document');
  const careless = {
    ...broken,
    answer: async (request) => {
      const answer = await broken.answer(request);
      return answer.kind === 'error' ? { kind: 'bson', bson: Buffer.of(0) } : answer;
    },
  };
  const property = LAWS.find(({ id }) => id === 'serializable').property(careless);
  for (let seed = 1; seed <= 5; seed++) {
    const { counterexample } = await fc.check(property, { seed });
    assert.match(fc.stringify(counterexample), /^\[fromPHP\((\['a' => |\[)new SuiteWriter\(\[\]\)\]\) /);
  }
});

test('a failure that has no result to compare says what was expected', async () => {
  const [law] = LAWS;
  const codec = (encode) => Object.assign(new ReferenceCodec(), { encode });
  const refuse = () => assert.fail('no');
  for (const [encode, expected] of [
    [() => Buffer.of(0), 'valid BSON'],
    [refuse, 'no exception'],
  ]) {
    const { errorInstance } = await fc.check(law.property(codec(encode)), { seed: 1 });
    assert.match(errorInstance.message, new RegExp(`expected  ${expected}\n`));
  }
});
