import assert from 'node:assert/strict';
import { test } from 'node:test';
import { phpImplementation } from '../../scripts/adapters/php.js';
import { needsFirstExtension } from '../../scripts/dev/testing/needs.js';
import { needsPort, port } from '../../scripts/dev/testing/port.js';
import { packagePath } from '../../vectors/package-files.js';
import { listedProblemsOf } from '../gate/baseline.js';
import { applyBaseline } from '../report/apply-baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { check } from '../runner/check.js';
import { loadBaseline } from './baseline-file.js';

function assertUpdates(report, release, name) {
  const loaded = loadBaseline(packagePath('properties', 'stored', 'testing', release, name));
  const entries = Object.entries(loaded.failures).map(([rule, entry]) => [rule, { ...entry, reason: `(${rule})` }]);
  // Without its corpus, the run would be narrower than the baseline's.
  const updated = updatedBaseline(report, { ...loaded, corpus: undefined, failures: Object.fromEntries(entries) });
  const carried = listedProblemsOf(updated).map(({ rule }) => updated.failures[rule].reason);
  // The extension's crash comes by chance.
  const lost = entries.filter(
    ([rule, { reason }]) => rule !== 'general/repeatable' && !carried.join().includes(reason),
  );
  assert.deepEqual([lost, updated.outcomes], [[], updatedBaseline(report).outcomes], release);
  assert.equal(applyBaseline(report, updated).verdict, 'pass');
}

test(
  'one update carries the reasons of each release over to the problems of the extension',
  needsFirstExtension(),
  async () => {
    const report = await check(phpImplementation({ binary: 'php' }));
    for (const release of ['0.1', '0.2', '0.3', '0.4', '0.5']) assertUpdates(report, release, 'ext-1.15.json');
  },
);

test('and to those of a port with three bugs', needsPort(), async () => {
  const report = await check(port('props-cache,path-joined,packed-by-ends'), { runs: 25 });
  assertUpdates(report, '0.5', 'port.json');
});
