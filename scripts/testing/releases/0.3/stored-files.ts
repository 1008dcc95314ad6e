import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { loadBaseline } from 'php-bson-conformance/suite';

const subjects = createRequire(import.meta.url)('php-bson-conformance/vectors/rule-subjects.json');
assert.equal(subjects['array/packed'], 'a list');

const problems = [{ needs: ['encode/array/packed'], spares: ['cursor'], isVariant: true, lasts: false }];
writeFileSync('baseline.json', JSON.stringify({ format: 3, failures: { 'encode/array/packed': { problems } } }));
const stored = loadBaseline('baseline.json').failures['encode/array/packed']?.problems?.[0];
assert.deepEqual([stored?.spares?.join(), stored?.isVariant, stored?.lasts], ['cursor', true, false]);
