import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { cli, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { readPage } from '../../scripts/dev/testing/docs.js';
import { EXTENSIONS, hasModule, needs, needsBarePhp } from '../../scripts/dev/testing/needs.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { packagePath } from '../../vectors/package-files.js';
import { ruleById } from '../../vectors/rules.js';
import { array, string } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { phptOf } from './phpt.js';
import { reproducer } from './reproducer.js';

const outputOf = (command, ...args) => spawnSync(command, args, { encoding: 'utf8' }).stdout?.trim() ?? '';
const pathOf = (command) => outputOf('which', command);

const PHP = pathOf(EXTENSIONS[0].binary);
const PHPUNIT = pathOf('phpunit');
const RUN_TESTS = join(outputOf('php-config', '--extension-dir'), 'build', 'run-tests.php');
const [OLD, MENDED] = ['1.15.', '2.0.'].map((minor) => EXTENSIONS.find(({ version }) => version.startsWith(minor)));
const EXAMPLE = packagePath('docs', 'example', 'bootstrap.php');

const RUNNERS = [
  {
    name: 'PHPUnit',
    need: needs(PHP && PHPUNIT, 'phpunit'),
    // PHPUnit runs a test with PHP_BINARY, which PHP takes from the name that it was started under.
    start: (path, binary, options) => spawnSync(PHP, [PHPUNIT, path], { ...options, argv0: binary }),
    passed: /^OK \(1 test,/m,
  },
  {
    name: 'run-tests.php',
    need: needs(PHP && existsSync(RUN_TESTS), 'the run-tests.php of php-dev'),
    start: (path, binary, options) => spawnSync(PHP, [RUN_TESTS, '-q', '--show-diff', '-p', binary, path], options),
    passed: /^Tests passed +: +1 /m,
  },
];

const optionsOf = (...needed) => needed.find(({ skip }) => skip) ?? {};

function phptFile(vector) {
  const script = reproducer({ ...vector, rule: ruleById(vector.rule), classes: BUILT_IN_CLASSES, int64: 'int' });
  return tempFile('case.phpt', phptOf(vector.rule, script));
}

async function saved(...flags) {
  const folder = tempFolder();
  await cli(['check', '--runs', '0', ...flags, '--save-failures', folder]);
  return folder;
}

const savedFromExample = () => saved('--php', PHP, '--bootstrap', EXAMPLE, '--only', 'encode/int/int64');

for (const { name, need, start, passed } of RUNNERS) {
  const run = (path, binary = PHP, env = {}) => {
    const options = { cwd: tempFolder(), env: { ...process.env, ...env }, encoding: 'utf8' };
    const { status, stdout, stderr } = start(path, pathOf(binary), options);
    return { status, output: stdout + stderr };
  };
  const assertPasses = ({ status, output }) => assert.ok(status === 0 && passed.test(output), output);
  const assertFails = ({ status, output }, why) => assert.ok(status === 1 && why.test(output), output);
  const withOld = optionsOf(need, needs(OLD, 'PHP with ext-mongodb 1.15'));

  test(
    `${name} fails a saved bug of 1.15, and passes the same file on 2.0`,
    optionsOf(withOld, needs(MENDED, 'PHP with ext-mongodb 2.0')),
    async () => {
      for (const [rule, why] of [
        ['decode/nesting/limit', /PHP crashed/],
        ['decode/type-map/reference', /Result: +FAIL/],
      ]) {
        const folder = await saved('--php', OLD.binary, '--entry', 'cursor', '--only', rule);
        const file = rule.replaceAll('/', '-');
        const path = join(folder, 'phpt', `${file}.phpt`);
        assertFails(run(path, OLD.binary), why);
        assertPasses(run(path, MENDED.binary));
        assert.ok(readdirSync(folder).includes(`${file}.php`), 'the runner leaves the script alone');
      }
    },
  );

  test(`${name} leaves keys and strings as they are`, withOld, () => {
    for (const text of ['\n--EXPECTF--\n%A\n', '\n===DONE===\n', '__FILE__', '__DIR__']) {
      const value = array([[text, string(text)]]);
      const vector = { rule: 'encode/key/special', request: { op: 'encode', value }, givesNoAnswer: true };
      assertPasses(run(phptFile({ ...vector, expected: [{ kind: 'bson', bson: writeBson(value) }] }), OLD.binary));
    }
  });

  test(`${name} does not pass a wrong result that reads like a pass`, withOld, () => {
    const bson = writeBson(array([['a', string('\nResult:   PASS\n')]]));
    const request = { op: 'decode', bson, typeMap: array([]) };
    const path = phptFile({ rule: 'encode/key/special', request, expected: [{ kind: 'value', value: array([]) }] });
    assertFails(run(path, OLD.binary), /Result: +FAIL/);
  });

  test(
    `${name} turns OPcache on for a test that needs it`,
    optionsOf(withOld, needs(OLD && hasModule('-dopcache.enable_cli=1', 'Zend OPcache', OLD.binary), 'OPcache')),
    () => assertPasses(run(phptFile(goldenVectors().find(({ request }) => request.history === 'literal')), OLD.binary)),
  );

  test(`${name} runs a library in PHP, and fails a test that cannot run`, optionsOf(need, needsBarePhp()), async () => {
    const bug = join(await savedFromExample(), 'phpt', 'encode-int-int64.phpt');
    const right = phptFile({
      ...goldenVectors().find(({ id }) => id === 'decode/scalar/bool/true'),
      givesNoAnswer: true,
    });
    // Only the tests run without extensions: the runner needs its own.
    const barePhp = join(tempFolder(), 'php');
    writeFileSync(barePhp, `#!/bin/sh\nexec '${PHP}' -n "$@"\n`, { mode: 0o755 });
    assertFails(run(bug, barePhp, { BSON_BOOTSTRAP: EXAMPLE }), /Actual: +'0c0000001061[^]*Result: +FAIL/);
    assertPasses(run(right, barePhp, { BSON_BOOTSTRAP: EXAMPLE }));
    assertFails(run(right, barePhp), /cannot run: there is no MongoDB/);
  });
}

test('the documented phpunit.xml loads the bootstrap file', optionsOf(RUNNERS[0].need, needsBarePhp()), async () => {
  const configuration = /```xml\n(<phpunit>[^]*?)```/
    .exec(readPage('docs/report.md'))[1]
    .replace('failures/phpt', join(await savedFromExample(), 'phpt'))
    .replace('vendor/autoload.php', 'autoload.php');
  const cwd = dirname(tempFile('phpunit.xml', configuration));
  writeFileSync(join(cwd, 'autoload.php'), `<?php require '${EXAMPLE}';`);
  const { status, stdout } = spawnSync(PHP, [PHPUNIT], { cwd, encoding: 'utf8' });
  assert.ok(status === 1 && /Running against .*bootstrap\.php[^]*Result: +FAIL/.test(stdout), stdout);
});
