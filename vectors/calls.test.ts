import assert from 'node:assert/strict';
import { test } from 'node:test';
import { callOf, ENTRY_POINTS, VIAS } from './calls.js';
import { readTextFile } from './files/text-file.js';
import { packagePath, readPackageJson } from './package-files.js';
import { findRule } from './rules.js';

test('the schemas name the calls and the entry points of the table', () => {
  const { via, entryPoint } = readPackageJson('vectors', 'schemas', 'protocol.schema.json').definitions;
  assert.deepEqual([via.enum.toSorted(), entryPoint.enum], [VIAS.toSorted(), ENTRY_POINTS]);
});

test('each call has a direction and rules that exist, and the protocol names its feature', () => {
  const page = readTextFile(packagePath('docs', 'protocol.md'));
  for (const via of VIAS) {
    const { encode, decode, rules, feature, entryPoint } = callOf(via);
    assert.ok((encode ?? decode) && rules.every(findRule), via);
    assert.ok(page.includes(`\`${feature ?? entryPoint}\``), via);
  }
});
