import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { mutantLayer } from '../../scripts/testing/reports.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { Examiner } from '../answers/examiner.js';
import { tryLaw } from './law-trial.js';
import { Calls } from '../answers/calls.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { LAWS } from './index.js';

let calls = 0;
const everyOtherCall = (layer) => (request, next) => (calls++ % 2 ? layer(request, next) : next(request));

const BROKEN_BY = {
  'packed-arrays': mutantLayer('on the sorted keys'),
  'public-properties': mutantLayer('writes protected properties'),
  serializable: mutantLayer('always writes a Serializable as a document'),
  'persistable-is-marked': mutantLayer("lets the data's __pclass win"),
  'persistable-comes-back': mutantLayer('honours __pclass at the root only'),
  'value-round-trip': mutantLayer('writes 1.0 as an int'),
  'bytes-round-trip': mutantLayer('swaps the halves'),
  'bson-keeps-bytes': mutantLayer('drops both of two fields'),
  'lists-and-documents-stay-apart': mutantLayer('keys 0..n-1 for an array'),
  'packed-array-equals-a-field': (request, next) => next({ ...request, as: undefined }),
  'root-changes-its-own-nodes': mutantLayer('hands "root" down'),
  'document-changes-its-own-nodes': mutantLayer('applies "document" to the root'),
  'array-changes-its-own-nodes': mutantLayer('ignores "array"'),
  'field-path-changes-its-own-nodes': mutantLayer("maps a path's children"),
  'null-equals-absent': mutantLayer('takes null for "object"'),
  'wildcard-equals-its-keys': mutantLayer('the first element only'),
  'projection-falls-back': mutantLayer('ignores "root"'),
  'bad-values-are-refused': mutantLayer('writes a resource as null'),
  'bad-type-maps-are-refused': mutantLayer('falls back to stdClass'),
  'bad-documents-are-refused': mutantLayer('stops quietly'),
  'cursor-documents-are-independent': mutantLayer("keeps the last document's class"),
  'same-input-same-result': everyOtherCall(mutantLayer('writes every int as a double')),
};

async function failuresOf(law, ...layers) {
  const implementation = layered(referenceDriver(), ...layers);
  const calls = new Calls(await implementation.start(BUILT_IN_CLASSES.declarations), BUILT_IN_CLASSES);
  const examiner = new Examiner(implementation, calls, BUILT_IN_CLASSES, false);
  let failures = 0;
  for (const testCase of fc.sample(law.inputs, { seed: 1, numRuns: 300 })) {
    const input = keepWithin(testCase, calls.limitsOf(law.vias?.[0] ?? 'function'));
    if (input && (await tryLaw(law, input, examiner, () => false)).failure) failures++;
  }
  return failures;
}

for (const law of LAWS.filter(({ isDifferential }) => !isDifferential)) {
  test(`${law.id} holds for the reference, and can fail without the reference's help`, async () => {
    assert.equal(await failuresOf(law), 0);
    assert.ok((await failuresOf(law, BROKEN_BY[law.id])) > 0);
  });
}
