import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { tempFolder } from './dev/testing/cli.js';
import { readPage } from './dev/testing/docs.js';
import { EXTENSIONS, needsFirstExtension, needsNode24, NODE_24 } from './dev/testing/needs.js';
import { assertIsThePackage, copyOfSource, env, install, run } from './dev/testing/projects.js';

const PLACEHOLDER = 'git+file:///path/to/php-bson-conformance';
const installIn = (page) => /```sh\n([^`]*npm install[^`]*)```/.exec(readPage(page))[1];
const fetches = readPage('docs/ci.md').match(/npx .*"\$SUITE" php-bson-conformance/g);

function repository() {
  const source = copyOfSource();
  run(source, 'git', 'init', '--quiet');
  run(source, 'git', 'add', '.');
  run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-q', '-m', 'Test');
  return `git+file://${source}`;
}

/** A PATH that begins with this Node and this version of npm. */
function pathWith(node, npmVersion) {
  const project = install(`npm@${npmVersion}`);
  const bin = join(project, 'node_modules', '.bin');
  symlinkSync(node, join(bin, 'node'));
  return bin + delimiter + process.env.PATH;
}

test('the tutorial installs as the README does, and both CI recipes fetch in one way', () => {
  assert.equal(installIn('docs/tutorial.md'), installIn('README.md'));
  assert.deepEqual(fetches, [fetches[0], fetches[0]]);
});

for (const [version, node, options] of [
  ['10', process.execPath, {}],
  ['12', NODE_24, needsNode24()],
]) {
  describe(`with npm ${version}`, options, () => {
    let PATH, SUITE;
    before(() => {
      [PATH, SUITE] = [pathWith(node, version), repository()];
    });

    function shell(cwd, script, expected = 0) {
      const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], {
        cwd,
        env: { ...env, PATH, SUITE },
        encoding: 'utf8',
      });
      assert.equal(status, expected, stdout + stderr);
      return stdout;
    }

    test("the README's commands install the package, which checks the extension", needsFirstExtension(), () => {
      const project = tempFolder();
      assert.match(shell(project, 'npm --version'), new RegExp(`^${version}\\.`));
      writeFileSync(join(project, '.npmrc'), 'prefer-offline=true');
      shell(project, installIn('README.md').replace(PLACEHOLDER, SUITE));
      assertIsThePackage(project);
      for (const { binary } of EXTENSIONS) {
        const report = shell(project, `npx --no -- php-bson-conformance check --php ${binary} --runs 5`, 1);
        assert.match(report, /FAIL encode\/persistable\/replaces-pclass-nested/);
      }
      // A flag would have allowed the URL for one command only.
      assert.equal(shell(project, 'npm config get allow-git; npm config get prefer-offline'), 'root\ntrue\n');
    });

    test('the CI recipes fetch and run it in a folder without a package.json', () => {
      assert.match(shell(tempFolder(), `${fetches[0]} check --runs 0 --only encode/int`), /^PASS/m);
    });
  });
}
