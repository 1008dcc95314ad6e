import assert from 'node:assert/strict';
import { test } from 'node:test';
import { declaring, idsWith, withLayers } from '../../scripts/dev/testing/reports.js';
import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeRequest } from '../../vectors/exchange.js';
import { CLEAN_EXIT_RULE, FEATURES, MEMORY_RULE, ruleById, VALUE_FEATURES } from '../../vectors/rules.js';
import { someValue } from '../../vectors/value.js';
import { check } from '../runner/check.js';
import { ALTERNATIVES } from './alternatives.js';
import { referenceDriver } from './driver.js';

for (const [name, implementation] of Object.entries(ALTERNATIVES)) {
  test(`nothing is blamed when an implementation ${name}`, async () => {
    const report = await check(implementation(), { strict: true, runs: 75 });
    assert.deepEqual(
      idsWith(report, 'pass'),
      report.rules.filter((rule) => !rule.missingFeatures && rule.id !== CLEAN_EXIT_RULE).map(({ id }) => id),
    );
  });
}

/** What the protocol's table of features says, read off the request's text. */
const SIGNS = {
  encode: /"op":"encode"/,
  decode: /"op":"decode"/,
  classes:
    /"\$object":"(?!stdClass")|\["(root|document|array)","(?!(array|object|stdclass|bson)")[^"]*"\].*"op":"decode"|055f5f70636c61737300.{8}80/i,
  enums: /"\$enum"|"SuiteSuit"|5f5f70636c61737300.{10}537569746553756974/,
  'raw-bson': /"\$document"|"\$packedArray"|"as":|,"bson"\]/i,
  'byte-strings': /"\$bytes"/,
  cycles: /"\$ancestor"/,
  resources: /"\$resource"/,
  'deprecated-types': /"\$(symbol|undefined|dbPointer)":/,
  'shared-objects': /"shared":/,
  references: /"\$(ancestorR|r)eference"/,
  'php-classes': /Suite\\\\Php\\\\(?!(Hooked|Virtual|PrivateSet)Property)|53756974655c5068705c|"props":\[\["\\u0000/,
  'property-hooks': /(Hooked|Virtual|PrivateSet)Property/,
};

const without = (lacking) => VALUE_FEATURES.filter((feature) => feature !== lacking);

for (const features of [...VALUE_FEATURES.map(without), ['encode'], ['decode'], ['encode', 'decode']]) {
  test(`an adapter with ${features.join(', ')} passes, and is sent nothing else`, async () => {
    const lacking = FEATURES.filter((feature) => !features.includes(feature));
    const watch = (request, next) => {
      const { op, ...fields } = writeRequest(request);
      const holdsDeprecated =
        op === 'decode' &&
        someValue(readBsonOrDamage(request.bson), ({ kind }) => ['symbol', 'undefined', 'dbPointer'].includes(kind));
      const text = JSON.stringify({ ...fields, op }) + (holdsDeprecated ? '"$symbol":' : '');
      for (const feature of lacking)
        assert.doesNotMatch(text, SIGNS[feature] ?? /"via"|"form"|"steps"|"key":|\$decimalBytes/);
      return next(request);
    };
    const report = await check(declaring(withLayers(watch), { features }), { strict: true, runs: 50 });
    assert.equal(report.verdict, 'pass');
    const unreachable = report.rules.filter(({ id }) => ruleById(id).needs.some((need) => lacking.includes(need)));
    assert.deepEqual(idsWith(report, 'skip'), [...unreachable.map(({ id }) => id), CLEAN_EXIT_RULE]);
  });
}

test('nothing is blamed on the reference as a whole driver, at any entry point', async () => {
  const report = await check(referenceDriver(), { strict: true, runs: 100 });
  assert.deepEqual([idsWith(report, 'fail'), idsWith(report, 'skip')], [[], [MEMORY_RULE, CLEAN_EXIT_RULE]]);
});
