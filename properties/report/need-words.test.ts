import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RULES } from '../../vectors/rules.js';
import { needInWords } from './need-words.js';

test('whatever rule a problem needs, it is said in words', () => {
  const ids = RULES.map(({ id }) => id).filter((id) => !id.startsWith('general/'));
  assert.deepEqual(
    ids.filter((id) => needInWords(id) === id),
    [],
  );
});
