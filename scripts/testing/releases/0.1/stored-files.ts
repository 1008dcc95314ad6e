import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { check, goldenVectors, loadBaseline, loadReport, mergeShards, RULES } from 'php-bson-conformance/suite';
import { ReferenceCodec, saveBaseline, updatedBaseline } from 'php-bson-conformance/suite';

const options = { runs: 0, only: ['encode/int'] };
const report = await check(new ReferenceCodec(), options);
saveBaseline('baseline.json', updatedBaseline(report));
assert.equal(
  (await check(new ReferenceCodec(), { ...options, baseline: loadBaseline('baseline.json') })).verdict,
  'pass',
);

writeFileSync('report.json', JSON.stringify(report));
assert.deepEqual(
  mergeShards([loadReport('report.json')]).map(({ verdict }) => verdict),
  ['pass'],
);

assert.equal(RULES.find(({ id }) => id === 'encode/array/packed')?.level, 'must');
assert.ok(goldenVectors().some(({ rule }) => rule === 'encode/array/packed'));

const require = createRequire(import.meta.url);
for (const name of ['rules', 'classes', 'golden/manual/arrays', 'schemas/report.schema'])
  assert.ok(require(`php-bson-conformance/vectors/${name}.json`));
