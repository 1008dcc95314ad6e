import assert from 'node:assert/strict';
import { test } from 'node:test';
import { layered } from '../mutants/mutant.js';
import { loadBaseline } from '../gate/baseline.js';
import { updatedBaseline } from '../report/update-baseline.js';
import { check } from '../runner/check.js';
import { packagePath } from '../../vectors/package-files.js';
import { loadVectors } from '../../vectors/vector.js';
import { phpImplementation } from '../../scripts/adapters/php.js';
import { testEachExtension } from '../../scripts/testing/needs.js';
import { EIGHT_BUGS, needsPort, port, wirePort } from '../../scripts/testing/port.js';
import { mutantLayer, quickCheck } from '../../scripts/testing/reports.js';

const stored = (...parts) => packagePath('properties', 'stored', 'testing', 'format-1', ...parts);
const gateOf = (name) => ({ strict: true, baseline: loadBaseline(stored(name, 'baseline.json')) });

testEachExtension(
  'a gate of the first release stays green, and still catches a new bug',
  async ({ binary, version }) => {
    const name = `ext-${version.replace(/\.\d+$/, '')}`;
    const report = await check(phpImplementation({ binary }), {
      ...gateOf(name),
      vectors: loadVectors([stored(name, 'vectors')]),
    });
    assert.equal(report.verdict, 'pass');
    assert.equal(report.problems.find(({ rule }) => rule === 'decode/cursor/independent').baseline.status, 'newer');
    const implementation = layered(phpImplementation({ binary }), mutantLayer('lets the last path win'));
    assert.equal((await quickCheck(implementation, { ...gateOf(name), runs: 0 })).verdict, 'fail');
  },
);

test('so does one for a port with eight bugs', needsPort(), async () => {
  assert.equal((await check(port(EIGHT_BUGS), gateOf('port'))).verdict, 'pass');
  assert.equal(
    (await quickCheck(port(EIGHT_BUGS, 'redeclared-public'), { ...gateOf('port'), runs: 0 })).verdict,
    'fail',
  );
});

const ofFormat = (format, name) =>
  loadBaseline(packagePath('properties', 'stored', 'testing', `format-${format}`, `${name}.json`));

async function assertUpgrades(baseline, implementationWith, newBug) {
  const report = await check(implementationWith(), { strict: true, baseline });
  assert.equal(report.verdict, 'pass');
  assert.equal((await check(implementationWith(newBug), { strict: true, baseline, runs: 0 })).verdict, 'fail');
  const reasons = Object.values(updatedBaseline(report, baseline).failures).map(({ reason }) => reason);
  for (const [rule, { reason }] of Object.entries(baseline.failures))
    assert.equal(rule === 'general/repeatable' || reasons.join().includes(reason), true, reason);
}

for (const format of [2, 3, '3-edition-4']) {
  testEachExtension(
    `a gate of format ${format} stays green, catches a new bug, and keeps its reasons`,
    ({ binary, version }) =>
      assertUpgrades(
        ofFormat(format, `ext-${version.replace(/\.\d+$/, '')}`),
        (...layers) => layered(phpImplementation({ binary }), ...layers),
        mutantLayer('lets the last path win'),
      ),
  );

  test(`so do those of both ports in format ${format}`, needsPort(), async () => {
    await assertUpgrades(ofFormat(format, 'port'), (...more) => port(EIGHT_BUGS, ...more), 'redeclared-public');
    const five = 'typemap-late,id-null,update-hook-twice,utf8-tail,buffer-reuse';
    await assertUpgrades(ofFormat(format, 'wire-port'), (...more) => wirePort(five, ...more), 'replacement-no-pclass');
  });
}
