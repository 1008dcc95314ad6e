import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loadBaseline } from '../../properties/report/baseline.js';
import { packagePath } from '../../vectors/package-files.js';
import { loadVectors } from '../../vectors/vector.js';
import { cli } from '../testing/cli.js';

// These files are as the first release wrote them. They are never regenerated.
const stored = (name) => packagePath('scripts', 'cli', 'testing', 'format-1', `${name}.json`);
const jsonOf = (name) => JSON.parse(readFileSync(stored(name), 'utf8'));

test('files of format 1 open whole', async () => {
  assert.deepEqual(loadBaseline(stored('baseline')), jsonOf('baseline'));
  assert.deepEqual(JSON.parse((await cli(['report', stored('report'), '--json', '-'])).stdout), jsonOf('report'));
  assert.deepEqual(
    loadVectors([stored('vectors')]).vectors.map(({ id, rule }) => [id, rule]),
    [['saved/encode/key/integer-order', 'encode/key/integer-order']],
  );
});
