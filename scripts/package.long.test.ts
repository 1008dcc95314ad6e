import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { packagePath } from '../vectors/package-files.js';
import { tempFolder } from './testing/cli.js';
import { documentedExamples, excerpt } from './testing/docs.js';
import { EXTENSIONS, needs, testEachExtension } from './testing/needs.js';

// Without what npm and the test runner tell their children, as in a user's own shell.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST)/.test(name))),
  NODE_V8_COVERAGE: '',
};
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function install(specifier) {
  const project = tempFolder();
  writeFileSync(join(project, 'package.json'), '{"type":"module"}');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', specifier);
  return project;
}

const projects = {};

before(() => {
  const source = tempFolder();
  cpSync(packagePath(), source, {
    recursive: true,
    filter: (path) => !/[\\/](node_modules|dist|coverage|\.git)$/.test(path),
  });
  run(source, 'git', 'init', '--quiet');
  run(source, 'git', 'add', '.');
  run(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '--message=Test',
  );
  projects.git = install(`git+file://${source}`);
  run(source, 'npm', 'ci', '--prefer-offline', '--no-audit', '--ignore-scripts');
  projects.packed = install(join(source, run(source, 'npm', 'pack', '--silent').trim().split('\n').at(-1)));
  // What the examples leave to the user to install.
  symlinkSync(packagePath('node_modules', 'mongodb'), join(projects.packed, 'node_modules', 'mongodb'));
  symlinkSync(packagePath('node_modules', '.bin', 'c8'), join(projects.packed, 'node_modules', '.bin', 'c8'));
});

test('the package holds compiled code with types, vectors, schemas and the PHP adapter, and no tests', () => {
  for (const project of Object.values(projects)) {
    const files = readdirSync(join(project, 'node_modules', 'php-bson-conformance'), { recursive: true }).map((name) =>
      name.replaceAll('\\', '/'),
    );
    for (const name of [
      'dist/reference/index.d.ts',
      'vectors/golden/manual/arrays.json',
      'vectors/schemas/report.schema.json',
      'scripts/adapters/php/adapter.php',
      'scripts/classes/php/main.php',
    ]) {
      assert.ok(files.includes(name), name);
    }
    assert.deepEqual(
      files.filter((name) => /\.test\.|testing|(?<!\.d)\.ts$/.test(name)),
      [],
    );
    assert.ok(!existsSync(join(project, 'node_modules', 'tsx')));
  }
});

testEachExtension('installed from a tarball or a git URL, it checks the extension', ({ binary }) => {
  for (const cwd of Object.values(projects)) {
    const { status, stdout } = spawnSync(
      'npx',
      ['--no', '--', 'php-bson-conformance', 'check', '--php', binary, '--runs', '5'],
      { cwd, env, encoding: 'utf8' },
    );
    assert.deepEqual([status, /FAIL encode\/persistable\/replaces-pclass-nested/.test(stdout)], [1, true]);
  }
});

test('importing the codec loads no package but bson', () => {
  const hooks = `export const resolve = (name, context, next) => { if (!/^(\\\\.|node:|file:|bson$|php-bson-conformance$|crypto$)/.test(name)) throw new Error(name); return next(name, context); }`;
  const importing = (name) =>
    spawnSync(
      process.execPath,
      [
        '--input-type=module',
        '-e',
        `import { register } from 'node:module'; register('data:text/javascript,${encodeURIComponent(hooks.replaceAll('\\\\', '\\')).replaceAll("'", '%27')}'); await import('${name}');`,
      ],
      { cwd: projects.packed, env, encoding: 'utf8' },
    );
  assert.equal(importing('php-bson-conformance').stderr, '');
  assert.match(
    importing('./node_modules/php-bson-conformance/dist/properties/generators/index.js').stderr,
    /fast-check/,
  );
});

// One project for all, so that an example may use the files of those before it.
let printed = '';
for (const { page, name, language, code } of documentedExamples()) {
  // scripts/docs.long.test.ts holds the README's texts to a run.
  if (language === 'text' && name !== 'output') continue;
  const options = needs(
    !/--php|php failures|conformance[ /]classes/.test(code) || EXTENSIONS[0].version.startsWith('1.15.'),
    'ext-mongodb 1.15 in the first PHP',
  );
  test(`the example ${name} in ${page} works`, options, () => {
    const cwd = projects.packed;
    if (language === 'sh') {
      const { status, stdout, stderr } = spawnSync('sh', ['-ec', code], { cwd, env, encoding: 'utf8' });
      printed = stdout;
      return assert.equal(status, name.endsWith('exits with 1') ? 1 : 0, stdout + stderr);
    }
    if (language === 'text') return assert.match(printed, excerpt(code));
    writeFileSync(join(cwd, name), code);
    if (language === 'php') return assert.match(run(cwd, EXTENSIONS[0].binary, '-n', '-l', name), /^No syntax errors/);
    if (language === 'json') return assert.equal(JSON.parse(readFileSync(join(cwd, name), 'utf8')).format, 1);
    const compiler = [
      packagePath('node_modules', 'typescript', 'bin', 'tsc'),
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--typeRoots',
      packagePath('node_modules', '@types'),
      '--types',
      'node',
    ];
    const script = name.replace(/\.ts$/, '.js');
    for (const args of [...(language === 'ts' ? [[...compiler, name]] : []), [script]]) {
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, input: '', encoding: 'utf8' });
      assert.equal(status, 0, stdout + stderr);
    }
  });
}
