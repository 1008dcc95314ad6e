import { assert as holds } from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { GATE_PROPERTIES } from '../../scripts/dev/testing/gate-properties.js';
import { ENTRY_POINTS } from '../../vectors/calls.js';
import { packagePath } from '../../vectors/package-files.js';
import { RULES } from '../../vectors/rules.js';

for (const [statement, property] of Object.entries(GATE_PROPERTIES))
  test(statement, () => holds(property, { seed: 1, numRuns: 15 }));

test('the code that decides names no rule, no entry point, no implementation and no release', () => {
  const files = ['verdict.ts', 'expectations.ts'];
  const source = files.map((name) => readFileSync(packagePath('properties', 'gate', name), 'utf8')).join();
  const names = [...RULES.map(({ id }) => id), ...ENTRY_POINTS.map((name) => `'${name}'`)];
  assert.deepEqual(
    [...names, '_RULE', 'mongodb', 'suite', 'format', 'VERSION'].filter((name) => source.includes(name)),
    [],
  );
});
