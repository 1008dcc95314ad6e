import assert from 'node:assert/strict';
import { test } from 'node:test';
import { layered } from '../../properties/mutants/mutant.js';
import { loadBaseline } from '../../properties/gate/baseline.js';
import { check } from '../../properties/runner/check.js';
import { packagePath } from '../../vectors/package-files.js';
import { loadVectors } from '../../vectors/vector.js';
import { phpImplementation } from '../adapters/php.js';
import { testEachExtension } from '../testing/needs.js';
import { needsPort, port } from '../testing/port.js';
import { mutantLayer, quickCheck, RARE_MISTAKE } from '../testing/reports.js';

const stored = (...parts) => packagePath('scripts', 'cli', 'testing', 'format-1', ...parts);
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
    for (const [mistake, runs] of [
      ['lets the last path win', 0],
      [RARE_MISTAKE, undefined],
    ]) {
      const implementation = layered(phpImplementation({ binary }), mutantLayer(mistake));
      assert.equal((await quickCheck(implementation, { ...gateOf(name), runs })).verdict, 'fail', mistake);
    }
  },
);

test('so does one for a port with eight bugs', needsPort(), async () => {
  const eight =
    'props-cache,path-joined,class-lstrip,string-len-chars,int64-low-signed,wildcard-third,packed-by-ends,utf8-surrogates';
  assert.equal((await check(port(eight), gateOf('port'))).verdict, 'pass');
  assert.equal((await quickCheck(port(eight, 'redeclared-public'), { ...gateOf('port'), runs: 0 })).verdict, 'fail');
});
