// The one test that Stryker runs against each mutant of the reference: the conformance suite.
import assert from 'node:assert/strict';
import type { Implementation } from '../../../properties/implementations/implementation.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { checkWith } from '../../../properties/runner/check.js';
import type { InternalOptions } from '../../../properties/runner/options.js';
import { builtInVectors } from '../../../properties/fixed-cases/stress-vectors.js';
import { writeRequest } from '../../../vectors/exchange.js';
import { jsonFilesAt, readJsonFile } from '../../../vectors/files/json-file.js';
import { GOLDEN_FOLDER, readVector, type VectorFile } from '../../../vectors/vector.js';
import { REFERENCE_FORMS } from './reference-forms.js';

async function expectToPass(implementation: Implementation, options: InternalOptions): Promise<void> {
  const { verdict, rules } = await checkWith(implementation, { strict: true, failsFast: true, ...options });
  assert.equal(verdict, 'pass', JSON.stringify(rules.flatMap(({ failure }) => failure?.input ?? [])));
}

// A vector's `$bytes` pass through the reference's byte strings, and must reach an adapter as they are stored.
for (const json of jsonFilesAt(GOLDEN_FOLDER).flatMap((path) => (readJsonFile(path) as VectorFile).vectors ?? [])) {
  assert.deepEqual(writeRequest(readVector(json).request).value, json.value);
}

const vectors = builtInVectors();

// Where several results are accepted, the first is the reference's.
const ownResults = vectors.map((vector) => ({ ...vector, expected: [vector.expected[0]] as const }));
for (const [name, form] of Object.entries(REFERENCE_FORMS)) {
  await expectToPass(form(), { runs: 25, builtInVectors: name === 'the functions' ? ownResults : undefined });
}

// Its option for null field paths gives the last.
const otherResults = vectors
  .filter(({ rule }) => rule === 'decode/field-path/null')
  .map((vector) => ({ ...vector, expected: [vector.expected.at(-1) ?? vector.expected[0]] as const }));
await expectToPass(referenceImplementation({ nullFieldPath: 'default' }), { runs: 0, builtInVectors: otherResults });
