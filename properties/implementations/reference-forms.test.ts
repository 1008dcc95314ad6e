import assert from 'node:assert/strict';
import { test } from 'node:test';
import { goldenVectors } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { outcomeOfForm } from './reference-forms.js';

test('the table of forms gives what the extension gave for each vector', () => {
  const vectors = goldenVectors().filter(({ request }) => request.form);
  assert.ok(vectors.length > 0);
  for (const { id, request, expected } of vectors) assert.deepEqual(outcomeOfForm(caseOf(request)), expected[0], id);
});
