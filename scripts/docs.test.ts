import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { packagePath } from '../vectors/package-files.js';
import { findRule } from '../vectors/rules.js';
import { callsPage, lawTables, pageWithPart, ruleIdSource, rulesPage } from './dev/docs/generated-docs.js';
import { cli } from './dev/testing/cli.js';
import { PAGES, readPage, textBlockOf } from './dev/testing/docs.js';
import { needs } from './dev/testing/needs.js';

const FLAGS_OF_OTHER_PROGRAMS = [
  '--allow-git',
  '--clean',
  '--documents',
  '--earlier-release',
  '--at',
  '--changes',
  '--sets',
  '--seeds',
  '--error-exitcode',
  '--quiet',
  '--with-mongodb-ssl',
  '--with-mongodb-sasl',
  '--with-mongodb-client-side-encryption',
  '--object-directory',
  '--branch-probabilities',
  '--no-interaction',
  '--package',
  '--reporter',
  '--yes',
  '--save-dev',
  '--ours',
];

test('the rules, the laws, the calls and the type of rule ids are what `npm run docs` writes', async () => {
  assert.equal(readPage('vectors/rule-id.ts'), ruleIdSource());
  assert.equal(readPage('docs/properties.md'), await pageWithPart('properties.md', 'laws', lawTables()));
  assert.equal(readPage('docs/rules.md'), rulesPage());
  assert.equal(readPage('docs/calls.md'), callsPage());
});

test('links lead somewhere, and rules, flags and commands exist', async () => {
  const help = (await Promise.all(['check', 'classes', 'inspect'].map((command) => cli([command, '--help']))))
    .map(({ stdout }) => stdout)
    .join();
  for (const page of PAGES) {
    const text = readPage(page);
    for (const [, path, anchor] of text.matchAll(/\]\(([^#)]*)(?:#([^)]+))?\)/g)) {
      const target = path ? `${dirname(page)}/${path}` : page;
      assert.ok(existsSync(packagePath(target)), `${page}: ${path}`);
      if (anchor)
        assert.match(readPage(target), new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im'), `${page}: ${anchor}`);
    }
    for (const [, id] of text.matchAll(/`((?:en|de)code\/[\w-]+\/[\w-]+)`/g)) assert.ok(findRule(id), `${page}: ${id}`);
    for (const [flag] of text.matchAll(/(?<=[ `])--[a-z][a-z\d-]+/g))
      assert.ok(help.includes(`${flag} `) || FLAGS_OF_OTHER_PROGRAMS.includes(flag), `${page}: ${flag}`);
  }
});

test("the protocol's example lines are the reference's answers", async () => {
  const lines = (mark) =>
    textBlockOf('docs/protocol.md')
      .split('\n')
      .filter((line) => line.startsWith(mark))
      .map((line) => `${line.slice(2)}\n`);
  const { stdout } = await cli(['adapter'], { input: lines('>') });
  assert.ok(stdout.endsWith(lines('<').slice(1).join('')));
});

test('inspect prints what its page shows', async () => {
  const { stdout } = await cli(['inspect', '--type-map', '{"root":"array"}'], {
    input: [Buffer.from('0d000000086100000861000100', 'hex')],
  });
  assert.equal(stdout, textBlockOf('docs/inspect.md'));
});

const hasActionlint = spawnSync('actionlint', ['-version']).status === 0;

test(
  'actionlint accepts the workflow, and would refuse a wrong one',
  needs(hasActionlint, 'actionlint on PATH'),
  () => {
    const lint = (input) => spawnSync('actionlint', ['-'], { input, encoding: 'utf8' }).stdout;
    const [, workflow] = /```yaml\n([^]*?)```/.exec(readPage('docs/ci.md'));
    assert.equal(lint(workflow), '');
    assert.match(lint(workflow.replace('runs-on', 'run-on')), /"runs-on" section is missing/);
  },
);
