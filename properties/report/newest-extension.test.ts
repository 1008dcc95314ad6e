import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readPackageJson } from '../../vectors/package-files.js';
import { readOutcomes } from '../gate/outcomes.js';
import { extensionWith } from './newest-extension.js';

const { outcomes } = readPackageJson('scripts', 'adapters', 'php', 'baselines', 'ext-mongodb-2.5.json');
const caseWith = (pattern) => ({ id: [...readOutcomes(outcomes)].find(([, outcome]) => pattern.test(outcome))[0] });
const [wrong, skipped] = [caseWith(/^[\da-f]{8}$/), caseWith(/skipped/)];
const sharedBy = (cases, name = 'mine', version = '1') =>
  extensionWith({ cases }, { implementation: { name, version } });

test('a problem is shared with the newest extension if that fails its smallest case', () => {
  assert.equal(sharedBy([wrong]), 'ext-mongodb 2.5');
  assert.equal(sharedBy([wrong], 'ext-mongodb', '2.0.0'), 'ext-mongodb 2.5');
  assert.equal(sharedBy([wrong], 'ext-mongodb', '2.5.5'), undefined);
  for (const cases of [[skipped], [{ id: 'other' }, wrong], []]) assert.equal(sharedBy(cases), undefined);
});
