import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readPackageJson } from '../../vectors/package-files.js';
import { readOutcomes } from '../gate/outcomes.js';
import { extensionWith } from './newest-extension.js';

const { outcomes } = readPackageJson('scripts', 'adapters', 'php', 'baselines', 'ext-mongodb-2.5.json');
const [id, answer] = [...readOutcomes(outcomes)].find(([, outcome]) => /^[\da-f]{8}$/.test(outcome));
const sharedBy = (cases, name = 'mine', version = '1') =>
  extensionWith({ cases }, { implementation: { name, version } });

test('a problem is shared with the newest extension if that gives the same wrong answer to its case', () => {
  assert.equal(sharedBy([{ id, answer }]), 'ext-mongodb 2.5');
  assert.equal(sharedBy([{ id, answer }], 'ext-mongodb', '2.0.0'), 'ext-mongodb 2.5');
  assert.equal(sharedBy([{ id, answer }], 'ext-mongodb', '2.5.5'), undefined);
  for (const cases of [[{ id, answer: '00000000' }], [{ id: 'other', answer }], [{ id: 'other' }], []])
    assert.equal(sharedBy(cases), undefined);
});
