import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { tempFile } from '../../scripts/testing/cli.js';
import { testEachExtension } from '../../scripts/testing/needs.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { ruleById } from '../../vectors/rules.js';
import { array, stdClass, string } from '../../vectors/value.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { goldenVectors } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { markCase } from '../marks/mark-case.js';
import { reproducer } from './reproducer.js';

/** Where the extension is wrong, and where the script can't build an expected value as the decoder does. */
const LEFT_OUT = /replaces-pclass-(nested|raw)|reserved-name|field-path\/null|embedded-frame|decode\/type\/regex-flags/;

function run({ binary, version }, vector) {
  const int64 = version.startsWith('1.') ? 'int' : 'object';
  const script = reproducer({ ...vector, rule: ruleById(vector.rule), classes: BUILT_IN_CLASSES, int64 });
  const { status, stdout, stderr } = spawnSync(binary, [tempFile('case.php', script)], { encoding: 'utf8' });
  return { status, output: stdout + stderr, script };
}

testEachExtension('a script exits with 0 where the extension is right, for a vector of each rule', (extension) => {
  const [int64, avoided] = extension.version.startsWith('1.') ? ['int', ['raw-bson']] : ['object', []];
  const usable = goldenVectors().filter(
    ({ request, rule, ...vector }) =>
      !LEFT_OUT.test(rule) &&
      (vector.int64 ?? int64) === int64 &&
      !markCase(caseOf(request), { classes: BUILT_IN_CLASSES, avoided: new Set(avoided) }).marks.isUnsupported,
  );
  for (const vector of process.env.EVERY_VECTOR ? usable : new Map(usable.map((each) => [each.rule, each])).values()) {
    const { status, output, script } = run(extension, vector);
    assert.ok(status === 0 && !/Deprecated|Warning/.test(output), `${vector.id}\n${script}\n${output}`);
  }
});

testEachExtension('keys and strings stay data in a script', (extension) => {
  for (const text of [
    '?>\n<?php exit(7);',
    "'.exit(7).'",
    '"{${exit(7)}}"\n',
    '\\',
    "\\'",
    '*/ exit(7); /*',
    '\r exit(7);',
    '\u202e##[x',
  ]) {
    const bson = writeBson(stdClass([[text, string(text)]]));
    const encode = {
      request: { op: 'encode', value: array([[text, string(text)]]) },
      expected: [{ kind: 'bson', bson }],
    };
    const decode = {
      request: { op: 'decode', bson, typeMap: array([]) },
      expected: [{ kind: 'value', value: stdClass([[text, string(text)]]) }],
    };
    for (const exchange of [encode, decode]) {
      const { status, output } = run(extension, { rule: 'encode/key/special', ...exchange });
      assert.ok(status === 0 && output.startsWith('Expected: '), output);
    }
  }
});
