import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loadBaseline } from '../gate/baseline.js';
import { packagePath } from '../../vectors/package-files.js';
import { loadVectors } from '../../vectors/vector.js';
import { cli } from '../../scripts/testing/cli.js';

// These files are as earlier releases wrote them. They are never regenerated.
const stored = (name, format = 1) => packagePath('properties', 'stored', 'testing', `format-${format}`, `${name}.json`);
const jsonOf = (name, format) => JSON.parse(readFileSync(stored(name, format), 'utf8'));

test('files of format 1 open whole', async () => {
  assert.deepEqual(loadBaseline(stored('baseline')), jsonOf('baseline'));
  assert.deepEqual(JSON.parse((await cli(['report', stored('report'), '--json', '-'])).stdout), jsonOf('report'));
  assert.deepEqual(
    loadVectors([stored('vectors')]).vectors.map(({ id, rule }) => [id, rule]),
    [['saved/encode/key/integer-order', 'encode/key/integer-order']],
  );
});

test('so do those of the extension and of a port with eight bugs, and an old report still gates', async () => {
  for (const name of ['ext-1.15', 'ext-2.0', 'port']) {
    assert.deepEqual(loadBaseline(stored(`${name}/baseline`)), jsonOf(`${name}/baseline`));
    assert.ok(loadVectors([stored(`${name}/vectors`).replace('.json', '')]).vectors.length >= 4);
  }
  for (const name of ['ext-2.0', 'port']) {
    const report = ['report', stored(`${name}/report`)];
    assert.deepEqual(JSON.parse((await cli([...report, '--json', '-'])).stdout), jsonOf(`${name}/report`));
    assert.equal((await cli([...report, '--baseline', stored(`${name}/baseline`)])).code, 0);
    assert.equal((await cli([...report, '--baseline', stored('baseline')])).code, 1);
  }
});

for (const format of [2, 3, '3-edition-4']) {
  test(`baselines of format ${format} and a report of their release open whole, and gate`, async () => {
    for (const name of ['ext-1.15', 'ext-2.0', 'port', 'wire-port'])
      assert.deepEqual(loadBaseline(stored(name, format)), jsonOf(name, format));
    const report = ['report', stored('ext-2.0-report', format)];
    assert.deepEqual(JSON.parse((await cli([...report, '--json', '-'])).stdout), jsonOf('ext-2.0-report', format));
    assert.equal((await cli([...report, '--baseline', stored('ext-2.0', format)])).code, 0);
    assert.equal((await cli([...report, '--baseline', stored('baseline')])).code, 1);
  });
}
