import assert from 'node:assert/strict';
import { test } from 'node:test';
import { changesOf } from './line-changes.js';

test('a line of C gets each change that fits it, and a declaration or a result is never dropped', () => {
  const changed = (line) => changesOf(line).map((change) => change.changed);
  assert.deepEqual(changed('} else if (a < b && c->d) {'), [
    '} else if (!(a < b && c->d)) {',
    '} else if (a < b || c->d) {',
    '} else if (a <= b && c->d) {',
  ]);
  assert.deepEqual(changed('\tcopy(to, from, size + 1);'), ['\t;', '\tcopy(to, from, size);']);
  assert.deepEqual(changed('\tlist->size  = 0;'), ['\t;']);
  assert.deepEqual(changed('return false;'), ['return true;']);
  for (const line of ['int size = 0;', 'return make(1);', 'char* text;']) assert.deepEqual(changed(line), []);
});
