import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const subjects = createRequire(import.meta.url)('php-bson-conformance/vectors/rule-subjects.json');
assert.equal(subjects['array/packed'], 'a list');
