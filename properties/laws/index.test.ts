import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { declaring, mutantLayer, RARE_MISTAKE, withLayers, withMutants } from '../../scripts/dev/testing/reports.js';
import { NULL } from '../../vectors/value.js';
import { referenceImplementation } from '../implementations/reference.js';
import { referenceDriver } from '../mutants/driver.js';
import { at, layered, onValue } from '../mutants/mutant.js';
import { LAWS } from './index.js';

const SETTINGS = { seed: 1, numRuns: 100 };
const referenceFor = ({ needs }) => (needs.includes('value-forms') ? referenceDriver() : referenceImplementation());

for (const group of new Set(LAWS.map((law) => law.group))) {
  describe(`the reference keeps the laws: ${group}`, () => {
    for (const law of LAWS.filter((each) => each.group === group))
      test(law.statement, () => fc.assert(law.property(referenceFor(law)), SETTINGS));
  });
}

let calls = 0;
const everyOtherCall = (layer) => (request, next) => (calls++ % 2 ? layer(request, next) : next(request));

const BROKEN_BY = {
  'value-round-trip': mutantLayer('writes 1.0 as an int'),
  'bytes-round-trip': mutantLayer('swaps the halves'),
  'persistable-comes-back': mutantLayer('honours __pclass at the root only'),
  'packed-arrays': mutantLayer('on the sorted keys'),
  'lists-and-documents-stay-apart': mutantLayer('keys 0..n-1 for an array'),
  'public-properties': mutantLayer('writes protected properties'),
  serializable: mutantLayer('always writes a Serializable as a document'),
  'persistable-is-marked': mutantLayer("lets the data's __pclass win"),
  'type-map-changes-what-it-names': mutantLayer('hands "root" down'),
  'wildcard-equals-its-keys': mutantLayer('the first element only'),
  'null-equals-absent': mutantLayer('takes null for "object"'),
  'projection-falls-back': mutantLayer('ignores "root"'),
  'bad-values-are-refused': mutantLayer('writes a resource as null'),
  'bad-type-maps-are-refused': mutantLayer('falls back to stdClass'),
  'bad-documents-are-refused': mutantLayer('stops quietly'),
  'same-input-same-result': everyOtherCall(mutantLayer('writes every int as a double')),
  'cursor-documents-are-independent': mutantLayer("keeps the last document's class"),
  'built-any-way': mutantLayer('refuses strings as the parts'),
  'getters-give-it-back': mutantLayer('as a signed number'),
  'dates-keep-their-instant': mutantLayer('drops the milliseconds in toDateTime()'),
  'only-the-value-counts': mutantLayer('back as it came'),
  'agrees-with-reference/values': mutantLayer('leaves out null fields'),
  'agrees-with-reference/arrays': mutantLayer('on the sorted keys'),
  'agrees-with-reference/hooks': mutantLayer(RARE_MISTAKE),
  'agrees-with-reference/php-only': mutantLayer('calls jsonSerialize()'),
  'agrees-with-reference/documents': (request, next) => next({ ...request, as: undefined }),
  'agrees-with-reference/pclass': mutantLayer('honours __pclass at the root only'),
  'agrees-with-reference/field-paths': mutantLayer("maps a path's children"),
  'agrees-with-reference/operators': at('update', mutantLayer('leaves out null fields')),
  'agrees-with-reference/given-id': at(
    'insert',
    onValue((value, { path }) => path.join() === '_id' && NULL),
  ),
};

describe('a broken codec fails each law', () => {
  for (const law of LAWS) {
    test(law.id, async () => {
      const broken = layered(referenceDriver(), BROKEN_BY[law.id]);
      const { counterexample } = await fc.check(law.property(broken), { seed: 1, numRuns: 1000, endOnFailure: true });
      assert.match(fc.stringify(counterexample), /\/\* expected: .+; actual: .+ \*\//);
    });
  }
});

const lawNamed = (id) => LAWS.find((law) => law.id === id);

test('a failure is shrunk, printed as PHP on one line, and replayed from its seed and path', async () => {
  const property = lawNamed('packed-arrays').property(withMutants('on the sorted keys'));
  const { counterexample, seed, counterexamplePath, errorInstance } = await fc.check(property, SETTINGS);
  assert.equal(
    fc.stringify(counterexample),
    `[fromPHP(['a' => [1 => null, 0 => null]]) /* expected: the keys ["1","0"] must give a document; actual: {"a": [null, null]} */]`,
  );
  assert.match(errorInstance.message, /^A nested array.*\n +input +fromPHP.*\n +expected .*\n +actual /);
  const again = await fc.check(property, { seed, path: counterexamplePath, endOnFailure: true });
  assert.deepEqual([again.numRuns, fc.stringify(again.counterexample)], [1, fc.stringify(counterexample)]);
});

test('a law that cannot be checked says why, and does not pass', async () => {
  const withoutClasses = declaring(withLayers(), { features: ['encode', 'decode'] });
  const law = lawNamed('serializable');
  assert.equal(await law.whyNotCheckable(withoutClasses), 'reference does not declare the feature classes');
  await assert.rejects(fc.assert(law.property(withoutClasses)), /serializable cannot be checked: .* feature classes/);
  const skipping = withLayers(async () => ({ kind: 'skip', reason: 'not today' }));
  await assert.rejects(fc.assert(law.property(skipping)), /no case could be judged: not today/);
});
