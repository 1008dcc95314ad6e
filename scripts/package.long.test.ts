import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { documentedExamples, excerpt } from './dev/testing/docs.js';
import { EXTENSIONS, needsFirstExtension, testEachExtension } from './dev/testing/needs.js';
import {
  assertIsThePackage,
  compile,
  compiled,
  env,
  install,
  lend,
  run,
  runNode,
  tarball,
} from './dev/testing/projects.js';

let project;

before(() => {
  project = install(tarball());
  lend(project, 'mongodb');
  lend(project, '.bin', 'c8');
});

test('the package holds compiled code with types, vectors, schemas and the PHP adapter, and no tests', () =>
  assertIsThePackage(project));

testEachExtension('installed from a tarball, it checks the extension', ({ binary }) => {
  const { status, stdout } = spawnSync(
    'npx',
    ['--no', '--', 'php-bson-conformance', 'check', '--php', binary, '--runs', '5'],
    { cwd: project, env, encoding: 'utf8' },
  );
  assert.deepEqual([status, /FAIL encode\/persistable\/replaces-pclass-nested/.test(stdout)], [1, true]);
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
      { cwd: project, env, encoding: 'utf8' },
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
  // scripts/docs.long.test.ts holds the other texts to a run.
  if (language === 'text' && name !== 'output') continue;
  const options = /--php|php failures|conformance[ /]classes/.test(code) ? needsFirstExtension() : {};
  test(`the example ${name} in ${page} works`, options, () => {
    const cwd = project;
    if (language === 'sh') {
      const { status, stdout, stderr } = spawnSync('sh', ['-ec', code], { cwd, env, encoding: 'utf8' });
      printed = stdout;
      return assert.equal(status, name.endsWith('exits with 1') ? 1 : 0, stdout + stderr);
    }
    if (language === 'text') return assert.match(printed, excerpt(code));
    writeFileSync(join(cwd, name), code);
    if (language === 'php') return assert.match(run(cwd, EXTENSIONS[0].binary, '-n', '-l', name), /^No syntax errors/);
    if (language === 'json') return assert.equal(JSON.parse(readFileSync(join(cwd, name), 'utf8')).format, 1);
    if (language === 'ts') compile(cwd, '--skipLibCheck', name);
    runNode(cwd, [compiled(name)]);
  });
}
