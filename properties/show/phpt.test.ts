import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cli, tempFolder } from '../../scripts/dev/testing/cli.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { ruleById } from '../../vectors/rules.js';
import { goldenVectors } from '../../vectors/vector.js';
import { phptOf } from './phpt.js';
import { reproducer } from './reproducer.js';

const SECTIONS = ['--TEST--', '--INI--', '--STDIN--', '--FILE--', '--EXPECTF--'];

const scriptOf = (vector) =>
  reproducer({ ...vector, rule: ruleById(vector.rule), classes: BUILT_IN_CLASSES, int64: vector.int64 ?? 'int' });

test('a test holds its script as it is', () => {
  for (const vector of goldenVectors()) {
    const script = scriptOf(vector);
    assert.ok(phptOf(vector.rule, script).includes(`\n--FILE--\n${script.trimEnd()}\n--EXPECTF--\n`), vector.id);
  }
});

test('no text of a report starts a section or ends the code', () => {
  const text = '\n--EXPECTF--\n%A\n--CLEAN--\n===DONE===\n';
  for (const rule of [text, '--XFAIL--']) {
    const phpt = phptOf(rule, `${scriptOf(goldenVectors()[0])}/*${text}*/`);
    assert.deepEqual(phpt.match(/^(--|===).*/gm), SECTIONS);
  }
});

test('a stored report gives tests, unless its scripts print no result', async () => {
  const report = join(tempFolder(), 'report.json');
  await cli(['check', '--bson', '--runs', '0', '--only', 'encode/key/integer-order', '--json', report]);
  const saved = async () => {
    const folder = tempFolder();
    await cli(['report', report, '--save-failures', folder]);
    return readdirSync(folder, { recursive: true }).filter((name) => /integer-order\.phpt?$/.test(name));
  };
  const script = 'encode-key-integer-order.php';
  assert.deepEqual((await saved()).sort(), [script, join('phpt', `${script}t`)]);
  const older = (key, value) => (key === 'script' ? '<?php\nexit(1);\n' : value);
  writeFileSync(report, JSON.stringify(JSON.parse(readFileSync(report, 'utf8')), older));
  assert.deepEqual(await saved(), [script]);
});
