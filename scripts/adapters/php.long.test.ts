import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadCorpus } from '../../properties/fixed-cases/corpus.js';
import { layered } from '../../properties/mutants/mutant.js';
import { check, checkWith } from '../../properties/runner/check.js';
import { packagePath } from '../../vectors/package-files.js';
import { manualVectors } from '../../vectors/vector.js';
import { saveFailures } from '../cli/save-failures.js';
import { tempFile, tempFolder } from '../dev/testing/cli.js';
import {
  CORPUS,
  minorOf,
  needsCorpus,
  shippedBaseline,
  testEachExtension,
  testEveryExtension,
  withOpcache,
} from '../dev/testing/needs.js';
import { runScript } from '../dev/testing/php-script.js';
import { mutantLayer, RARE_MISTAKE, ruleIn } from '../dev/testing/reports.js';
import { PHP_ADAPTER, phpImplementation } from './php.js';

const FAULTS = [
  'encode/persistable/replaces-pclass-nested',
  'encode/update/dollar-inside',
  'decode/pclass/reserved-name',
  'decode/type-map/reserved-name',
  'decode/field-path/null-after-mapping',
  'decode/corrupt/frame',
  'decode/corrupt/embedded-frame',
  'decode/cursor/independent',
  'encode/resave/same-bytes',
  'general/memory',
];
const FAULTS_OF_2 = [
  'encode/persistable/replaces-pclass-raw',
  'encode/insert/one-id',
  'encode/type/corrupt-document',
  'encode/root/document-object',
  'decode/element/absent',
  'decode/element/nested-append',
];
const OWN_FAULTS = {
  1.15: [
    'encode/option/value',
    'encode/nesting/limit',
    'decode/nesting/limit',
    'decode/type-map/reference',
    'decode/reply/pclass',
    'decode/form/date',
    'encode/form/copy',
    'encode/option/reference',
  ],
  '2.0': [...FAULTS_OF_2, 'encode/option/value', 'encode/string/invalid-utf8', 'encode/form/copy'],
  2.5: [...FAULTS_OF_2, 'encode/persistable/replaces-pclass-root'],
};

testEachExtension("the extension passes the manual's 43 vectors", async ({ binary, version }) => {
  const report = await checkWith(phpImplementation({ binary }), {
    builtInVectors: manualVectors(),
    runs: 0,
    strict: true,
    entryPoints: [version.startsWith('1.') ? 'function' : 'document'],
  });
  assert.deepEqual([report.verdict, report.cases], ['pass', 43]);
});

testEveryExtension(
  'its faults are found and no more, and each script shows its fault in plain PHP',
  async ({ binary, version }) => {
    const report = await check(phpImplementation({ binary }), { strict: true, runs: 50 });
    // 1.15 reads past a buffer, which ends PHP or not as memory happens to lie.
    const byChance = version.startsWith('1.') ? ['general/repeatable', 'decode/corrupt/message'] : [];
    const problems = report.problems.filter(({ rule }) => !byChance.includes(rule));
    assert.deepEqual(
      [...new Set(problems.map(({ rule }) => rule))].sort(),
      [...FAULTS, ...OWN_FAULTS[minorOf(version)]].sort(),
    );
    assert.match(
      ruleIn(report, FAULTS[0]).failure.input,
      /fromPHP\(\['a' => new OurClass\(\['__pclass' => null\]\)\]\)/,
    );
    const folder = tempFolder();
    assert.equal(saveFailures({ ...report, problems }, folder), problems.length);
    for (const name of readdirSync(folder).filter((each) => each.endsWith('.php'))) {
      const { status, output } = await runScript(binary, join(folder, name));
      assert.equal(status, 1, `${name}\n${output}`);
      assert.ok(output.startsWith(`Running against ext-mongodb ${version} on PHP `), output);
    }
  },
);

testEachExtension(
  'the shipped baseline holds on another seed, and lets no new bug through',
  async ({ binary, version }) => {
    const options = { strict: true, runs: 50, seed: 9, baseline: shippedBaseline(version) };
    assert.equal((await check(phpImplementation({ binary: withOpcache(binary) }), options)).verdict, 'pass');
    for (const mistake of ["lets the data's __pclass win", 'lets the last path win', 'ignores bytes after']) {
      assert.equal(
        (await check(layered(phpImplementation({ binary: withOpcache(binary) }), mutantLayer(mistake)), options))
          .verdict,
        'fail',
        mistake,
      );
    }
  },
);

testEachExtension(
  'it passes the corpus, but for three values that PHP cannot construct',
  async ({ binary }, context) => {
    if (needsCorpus().skip) return context.skip(needsCorpus().skip);
    const { corpus } = await checkWith(phpImplementation({ binary }), {
      corpus: loadCorpus(CORPUS),
      builtInVectors: [],
      runs: 0,
    });
    assert.deepEqual(corpus, {
      valid: { passed: 725, failed: 0, skipped: 3 },
      decodeErrors: { passed: 75, failed: 0, skipped: 0 },
    });
  },
);

testEachExtension(
  '--bootstrap checks the PHP implementation and never the extension in its place',
  async ({ binary }) => {
    const bootstrap = packagePath('scripts', 'adapters', 'php', 'testing', 'tiny-driver.php');
    const report = await check(phpImplementation({ binary, bootstrap }), { runs: 0 });
    assert.deepEqual(
      [report.implementation.name, report.implementation.int64, report.verdict],
      ['tiny-driver.php', 'int', 'fail'],
    );
    assert.ok(report.rules.every(({ failure }) => !failure?.answer.breakdown));
    await assert.rejects(
      check(phpImplementation({ binary, bootstrap: tempFile('empty.php', '<?php') })),
      /defines none of .* as docs\/bootstrap\.md shows/,
    );
  },
);

testEachExtension('a name cannot inject code into the adapter', ({ binary }) => {
  const attack = 'A {} } namespace { fwrite(STDOUT, "owned"); exit(7); class B';
  for (const declaration of [
    { name: attack },
    { name: 'A', extends: attack },
    { name: 'A', implements: [attack] },
    { name: 'A', properties: [[attack, 'public']] },
    { name: 'A', properties: [['a', attack]] },
    { name: 'A', kind: 'enum', cases: [[attack, 1]] },
  ]) {
    const input = `${JSON.stringify({ id: 0, op: 'start', protocol: 1, classes: [declaration] })}\n`;
    const { stdout, stderr } = spawnSync(binary, [PHP_ADAPTER], { input, encoding: 'utf8' });
    assert.deepEqual([stdout, /is not a PHP identifier/.test(stderr)], ['', true]);
  }
});

testEachExtension('without the extension, the message says what to install', ({ binary }, context) => {
  const { status, stderr } = spawnSync(binary, ['-n', PHP_ADAPTER], {
    input: '',
    encoding: 'utf8',
    env: { ...process.env, NO_EXT: '1' },
  });
  if (status === 0) return context.skip('this PHP has the extension built in');
  assert.match(stderr, /no mongodb extension\. Install it: apt-get install php-mongodb/);
});

testEachExtension(
  'the shipped baseline does not hide a bug that only a law finds, close beside a known fault',
  async ({ binary, version }) => {
    const implementation = layered(phpImplementation({ binary: withOpcache(binary) }), mutantLayer(RARE_MISTAKE));
    assert.equal((await check(implementation, { baseline: shippedBaseline(version) })).verdict, 'fail');
  },
);

testEveryExtension(
  'with only the calls that take each rule once, it is accused of nothing new',
  async ({ binary, version }) => {
    const entryPoints = version.startsWith('2.5') ? ['reply', 'bulk-command'] : ['reply'];
    const { problems, rules } = await check(phpImplementation({ binary }), { strict: true, runs: 25, entryPoints });
    const faults = [...FAULTS, ...OWN_FAULTS[minorOf(version)], 'general/repeatable'];
    assert.deepEqual(
      problems.map(({ rule }) => rule).filter((rule) => !faults.includes(rule)),
      [],
    );
    assert.ok(rules.find(({ id }) => id === 'decode/reply/default').generated > 0);
  },
);
