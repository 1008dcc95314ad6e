import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { quote } from 'shell-quote';
import { packagePath } from '../../vectors/package-files.js';
import { float, list, string } from '../../vectors/value.js';
import { cli, MAIN, tempFile, tempFolder, TSX } from '../dev/testing/cli.js';
import { composerProject, needsComposer } from '../dev/testing/composer.js';
import { EXTENSIONS, hasModule, needs, needsBarePhp, testEachExtension } from '../dev/testing/needs.js';
import { idsWith, quickCheck, ruleIn } from '../dev/testing/reports.js';
import { PHP_ADAPTER, phpImplementation } from './php.js';

const [{ binary: PHP }] = EXTENSIONS;

/** The adapter takes its environment when it is made. */
function withEnvironment(variables, make) {
  Object.assign(process.env, variables);
  const made = make();
  for (const name of Object.keys(variables)) delete process.env[name];
  return made;
}

describe('a Composer project', needsComposer(), () => {
  const checkProject = (variables, options) =>
    quickCheck(
      withEnvironment(variables, () => phpImplementation({ binary: PHP, bootstrap: composerProject().bootstrap })),
      { runs: 0, ...options },
    );

  test("is named by its composer.json, and its classes are judged in place of the extension's", async () => {
    const report = await checkProject({}, { entryPoints: ['document', 'query'] });
    const { name, version, notes, notChecked } = report.implementation;
    assert.deepEqual([name, version, notes], ['example/tiny-driver', '1.2.3', undefined]);
    assert.deepEqual(ruleIn(report, 'encode/type/object-id').entryPoints, { document: 'fail', query: 'fail' });
    assert.deepEqual(ruleIn(report, 'encode/scalar/bool').entryPoints, { document: 'pass', query: 'pass' });
    assert.match(notChecked.insert, /there is no MongoDB\\Driver\\BulkWrite/);
  });

  for (const [how, reason] of Object.entries({ fails: /no route to the server/, dies: /exited with code 9/ })) {
    test(`whose driver ${how} on connecting is checked where it needs no server`, async () => {
      const report = await checkProject({ CONNECT: how });
      assert.deepEqual(report.entryPoints, ['document']);
      assert.match(report.implementation.notChecked.query, reason);
    });
  }

  for (const [tool, flag] of Object.entries({ pcov: '-dextension=pcov', xdebug: '-dzend_extension=xdebug' })) {
    test(`gets its lines covered through ${tool}`, needs(hasModule(flag, tool), `php-${tool}`), async () => {
      const [lcov, markdown, html] = ['lcov.info', 'r.md', 'r.html'].map((name) => join(tempFolder(), name));
      const { stdout } = await cli([
        ...[
          'check',
          '--php',
          `${PHP} -n ${flag}`,
          '--bootstrap',
          composerProject().bootstrap,
          '--runs',
          '0',
          '--entry',
          'document',
          '--only',
          '*code/scalar/bool',
        ],
        ...['--coverage', lcov, '--markdown', markdown, '--html', html],
      ]);
      const text = readFileSync(lcov, 'utf8');
      assert.match(text, /SF:.*src\/BSON\/Document\.php\n(DA:.*\n)*DA:19,1\n(DA:.*\n)*DA:38,0\n/);
      assert.doesNotMatch(text, /adapter|vendor|eval/);
      for (const report of [stdout, readFileSync(markdown, 'utf8'), readFileSync(html, 'utf8')])
        assert.match(report, /Document\.php\b.*\d+% of \d+.*\b38\b/);
    });
  }

  test('is told what to install where PHP has no tool for coverage', async () => {
    const php = `${PHP} -n -dextension_dir=${tempFolder()}`;
    const { code, stderr } = await cli([
      'check',
      '--php',
      php,
      '--bootstrap',
      composerProject().bootstrap,
      '--coverage',
      join(tempFolder(), 'l'),
    ]);
    assert.deepEqual([code, /apt-get install php-pcov/.test(stderr)], [2, true]);
  });
});

testEachExtension(
  "mistakes with PHP's own values are caught in an implementation that builds on the extension",
  async ({ binary, version }) => {
    // It calls Document, which 1.15 lacks.
    if (version.startsWith('1.')) return assert.match(version, /^1\.15/);
    const bootstrap = packagePath('scripts', 'adapters', 'php', 'testing', 'over-extension.php');
    const run = (MISTAKE) =>
      quickCheck(
        withEnvironment({ MISTAKE }, () => phpImplementation({ binary, bootstrap })),
        { runs: 0 },
      );
    const clean = await run('');
    assert.match(clean.implementation.notes[0], /builds on the value classes of ext-mongodb/);
    assert.deepEqual(clean.entryPoints, ['function']);
    for (const [mistake, rule] of Object.entries({
      json: 'encode/object/magic',
      cast: 'encode/object/built-in',
      getters: 'encode/object/property-hooks',
      references: 'encode/array/reference',
      twice: 'encode/effect/once',
      'marks-input': 'encode/effect/unchanged',
      wraps: 'decode/hook/exception',
      'no-autoload': 'decode/hook/autoload',
    })) {
      assert.deepEqual(
        [ruleIn(clean, rule).status, ruleIn(await run(mistake), rule).status],
        ['pass', 'fail'],
        mistake,
      );
    }
  },
);

test(
  'neither Xdebug nor a start-up warning is blamed on the implementation',
  needs(hasModule('-dzend_extension=xdebug', 'xdebug'), 'php-xdebug'),
  async () => {
    const ini = tempFile(
      'php.ini',
      'display_errors=On\ndisplay_startup_errors=On\nextension=stale\nzend_extension=xdebug\nxdebug.mode=develop\n',
    );
    const failing = async (binary) =>
      idsWith(
        await quickCheck(phpImplementation({ binary }), { runs: 0, entryPoints: ['function', 'document'] }),
        'fail',
      );
    assert.deepEqual(await failing(`${PHP} -c ${dirname(ini)}`), await failing(PHP));
  },
);

testEachExtension("a user's classes are honoured whole, or refused by name", async ({ binary }) => {
  const run = (classes, vector) =>
    cli([
      'check',
      '--php',
      binary,
      '--runs',
      '0',
      '--entry',
      'function',
      '--entry',
      'document',
      '--only',
      'user/vector',
      '--vectors',
      tempFile('v.json', { format: 1, classes, vectors: [{ id: 'mine', op: 'encode', ...vector }] }),
    ]);
  const hooked = { name: 'Size', kind: 'enum', implements: ['Serializable'], cases: [['S', 's']] };
  assert.equal(
    (
      await run([hooked], {
        value: [{ $enum: 'Size', case: 'S', data: [] }],
        expect: { bson: '0d000000043000050000000000' },
      })
    ).code,
    0,
  );
  assert.equal(
    (
      await run([{ ...hooked, throws: true }], {
        value: [{ $enum: 'Size', case: 'S' }],
        expect: { error: { class: 'DomainException' } },
      })
    ).code,
    0,
  );
  for (const [declaration, message] of [
    [{ name: 'DateTime' }, /PHP already has a class DateTime; give yours another name/],
    [
      { name: 'Shape', kind: 'interface', properties: [['a', 'public']] },
      /the interface Shape cannot have "properties"/,
    ],
  ]) {
    const { code, stderr } = await run([declaration], { value: [], expect: { bson: '0500000000' } });
    assert.deepEqual([code, message.test(stderr)], [2, true], stderr);
  }
});

/** The tiny driver, with this code at the start of its file and of its `fromPHP()`. */
function tinyDriverWith({ atStart = '', inFromPhp = '' }) {
  const source = readFileSync(packagePath('scripts', 'adapters', 'php', 'testing', 'tiny-driver.php'), 'utf8');
  return tempFile(
    'driver.php',
    source.replace('function fromPHP', `${atStart}\n$&`).replace(/trigger_error.*/, inFromPhp),
  );
}

testEachExtension('a leak in PHP is shown with a script that leaks, and a bounded cache is not', async ({ binary }) => {
  const memoryOf = async (bootstrap) =>
    ruleIn(
      await quickCheck(phpImplementation({ binary, bootstrap }), { runs: 0, only: ['general/memory'] }),
      'general/memory',
    );
  const keeps = (count) =>
    `static $kept = new \\SplQueue(); if (count($kept) < ${count}) { $kept[] = str_repeat('x', 100); }`;
  assert.equal((await memoryOf(tinyDriverWith({ inFromPhp: keeps(5000) }))).status, 'pass');
  const { failure } = await memoryOf(tinyDriverWith({ inFromPhp: keeps('INF') }));
  assert.deepEqual([failure.input, failure.actual], ['fromPHP([])', 'about 192 bytes kept a call']);
  const statusWith = (count) => {
    const flags = ['-n', `-dauto_prepend_file=${tinyDriverWith({ inFromPhp: keeps(count) })}`];
    return spawnSync(binary, [...flags, tempFile('leak.php', failure.script)], { env: { ...process.env, NO_EXT: '1' } })
      .status;
  };
  assert.deepEqual([statusWith('INF'), statusWith(0)], [1, 0]);
});

testEachExtension('a bad exit breaks a rule, and all of its standard error can be read', async ({ binary }) => {
  const bootstrap = tinyDriverWith({
    atStart: `register_shutdown_function(function () { for ($i = 0; $i < 60; $i++) { fwrite(STDERR, "frame #$i\\n"); } exit(99); });`,
  });
  const [json, html] = ['r.json', 'r.html'].map((name) => join(tempFolder(), name));
  const flags = [
    '--runs',
    '0',
    '--only',
    'general/clean-exit',
    '--strict',
    '--verbose',
    '--json',
    json,
    '--html',
    html,
  ];
  const { code, stdout } = await cli(['check', '--php', binary, '--bootstrap', bootstrap, ...flags]);
  assert.deepEqual([code, /general\/clean-exit[^]*exited with code 99/.test(stdout)], [1, true]);
  for (const text of [stdout, readFileSync(json, 'utf8'), readFileSync(html, 'utf8')])
    assert.match(text, /frame #0[^]*frame #30[^]*frame #59/);
});

test('leaving the extension out keeps the rest of php.ini', needsComposer(), async () => {
  const { folder, bootstrap } = composerProject();
  const ini = tempFile(
    'php.ini',
    '; größe\r\nprecision=11\r\nextension = "mongodb.so" ; the driver\r\nzend.assertions=1\r\n',
  );
  const seen = join(folder, 'seen');
  const noting = tempFile(
    'noting.php',
    `<?php require '${bootstrap}'; file_put_contents('${seen}', json_encode([ini_get('precision'), ini_get('zend.assertions'), extension_loaded('mongodb')]));`,
  );
  const php = withEnvironment({ PHP_INI_SCAN_DIR: tempFolder() }, () =>
    phpImplementation({ binary: `${PHP} -c ${ini}`, bootstrap: noting }),
  );
  await php.start([]).finally(() => php.stop());
  assert.deepEqual(JSON.parse(readFileSync(seen, 'utf8')), ['11', '1', false]);
});

test("a crash is not put down to an earlier notice, nor a hang to the user's adapter", async () => {
  const messageOf = async (inFromPhp, timeoutMs) => {
    const php = phpImplementation({ binary: PHP, bootstrap: tinyDriverWith({ inFromPhp }), timeoutMs });
    await php.start([]);
    return (await php.answer({ op: 'encode', value: list([]) }).finally(() => php.stop())).message;
  };
  assert.equal(
    await messageOf(`fwrite(STDERR, "Deprecated: an old error\\nout of luck\\n"); exit(3);`, 60_000),
    'exited with code 3; standard error: out of luck',
  );
  assert.equal(await messageOf('sleep(2);', 1000), 'gave no answer within 1000 ms');
});

test('a value class is recognised under the name that class_alias() gives it', needsBarePhp(), async () => {
  const bootstrap = tempFile(
    'aliases.php',
    `<?php
    namespace Acme { class Least {} class Greatest {} }
    namespace MongoDB\\BSON {
      class_alias(\\Acme\\Least::class, MinKey::class);
      class_alias(\\Acme\\Greatest::class, MaxKey::class);
      function toPHP(string $bson, array $typeMap = []): object {
        return (object) ['a' => match ($typeMap === [] ? bin2hex($bson) : '') {
          '08000000ff610000' => new \\Acme\\Least(),
          '080000007f610000' => new \\Acme\\Greatest(),
          default => throw new \\PhpBsonConformance\\Skip('it reads two documents'),
        }];
      }
    }`,
  );
  const report = await quickCheck(phpImplementation({ binary: PHP, bootstrap }), { runs: 0, strict: true });
  assert.deepEqual([report.verdict, ruleIn(report, 'decode/type/min-max-key').status], ['pass', 'pass']);
  assert.deepEqual(ruleIn(report, 'encode/scalar/bool').missingFeatures, ['encode']);
});

testEachExtension("floats keep their digits, whatever precision the user's code sets", async ({ binary }) => {
  const source = `<?php namespace MongoDB\\BSON; ini_set('serialize_precision', '14');
    function toPHP($bson, $typeMap = []) { return [0.1 + 0.2, ini_get('serialize_precision')]; }`;
  const php = phpImplementation({ binary, bootstrap: tempFile('precision.php', source) });
  const ask = () =>
    php.answer({ op: 'decode', via: 'function', bson: Buffer.from('0500000000', 'hex'), typeMap: list([]) });
  await php.start([]);
  const answers = await Promise.all([ask(), ask()]).finally(() => php.stop());
  for (const { value } of answers) assert.deepEqual(value, list([float(0.1 + 0.2), string('14')]));
});

testEachExtension('the adapter refuses to start on a 32-bit PHP', ({ binary }) => {
  // In a namespace, PHP looks for a constant there first.
  const code = `define('PhpBsonConformance\\PHP_INT_SIZE', 4); require '${PHP_ADAPTER}';`;
  const { status, stderr } = spawnSync(binary, ['-r', code], { encoding: 'utf8', input: '' });
  assert.deepEqual([status, /Use a 64-bit PHP/.test(stderr)], [2, true]);
});

testEachExtension(
  'a bootstrap that fails with a NUL in its message is named, and is no bug of ours',
  async ({ binary }) => {
    const bootstrap = tempFile('nul.php', '<?php throw new Exception("a\\0b");');
    const { code, stderr } = await cli(['check', '--php', binary, '--bootstrap', bootstrap]);
    assert.deepEqual([code, /did not start.*a\\x00b/.test(stderr)], [2, true], stderr);
  },
);

test('Ctrl-C leaves no temporary folder', needsComposer(), async () => {
  const [temporary, started] = [tempFolder(), tempFile('started', '')];
  const bootstrap = tempFile(
    'noting.php',
    `<?php require '${composerProject().bootstrap}'; if (!preg_grep('/^--offered/', $_SERVER['argv'])) file_put_contents('${started}', 'x');`,
  );
  const flags = ['--php', PHP, '--bootstrap', bootstrap, '--coverage', tempFile('lcov.info', ''), '--duration', '10m'];
  const runner = spawn(TSX[0], [...TSX.slice(1), MAIN, 'check', ...flags], {
    stdio: 'ignore',
    env: { ...process.env, TMPDIR: temporary },
  });
  const ours = () => readdirSync(temporary).filter((name) => name.startsWith('php-bson'));
  while (readFileSync(started, 'utf8') === '' && runner.exitCode === null) await sleep(50);
  assert.equal(ours().length, 2);
  runner.kill('SIGINT');
  assert.deepEqual([await once(runner, 'exit'), ours()], [[null, 'SIGINT'], []]);
});

testEachExtension(
  'an extension in C with names of its own is checked as the official one is',
  async ({ binary }, context) => {
    const php = (code) => spawnSync(binary, ['-r', `echo ${code};`], { encoding: 'utf8' }).stdout;
    if (Number(php('PHP_VERSION_ID')) < 80300)
      return context.diagnostic("PHP before 8.3 cannot alias an extension's classes");
    const official = readFileSync(join(php("ini_get('extension_dir')"), 'mongodb.so'), 'latin1');
    const renamed = tempFile('other.so', Buffer.from(official.replaceAll('MongoDB\\', 'OtherDB\\'), 'latin1'));
    const bootstrap = tempFile(
      'aliases.php',
      `<?php foreach ((new ReflectionExtension('mongodb'))->getClassNames() as $name) class_alias($name, 'MongoDB' . substr($name, 7));`,
    );
    const other = withEnvironment({ NO_EXT: '1' }, () =>
      phpImplementation({ binary: quote([binary, '-n', `-dextension=${renamed}`]), bootstrap }),
    );
    const gist = ({ entryPoints, rules, implementation }) => [
      entryPoints,
      implementation.notes,
      implementation.features.filter((name) => name !== 'update-sort'),
      rules.map(({ id, status }) => `${id} ${status}`),
    ];
    const checked = async (implementation) => gist(await quickCheck(implementation, { runs: 0, strict: true }));
    assert.deepEqual(await checked(other), await checked(phpImplementation({ binary })));
  },
);
