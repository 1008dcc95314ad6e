import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { packagePath } from '../vectors/package-files.js';
import { documentedExamples } from './dev/testing/docs.js';
import { needsFirstExtension, needsNode24, NODE_24 } from './dev/testing/needs.js';
import { compile, compiled, install, runNode, tarball } from './dev/testing/projects.js';

const packed = tarball();

for (const [version, node] of [
  ['4.0.0', process.execPath],
  ['4', process.execPath],
  ['5', NODE_24],
]) {
  describe(`beside fast-check ${version}`, node === process.execPath ? {} : needsNode24(), () => {
    const examples = documentedExamples().filter(({ code }) => code.includes("from 'fast-check'"));
    let project;
    before(() => {
      project = install(packed, `fast-check@${version}`);
      cpSync(packagePath('scripts', 'dev', 'testing', 'fast-check-user.ts'), join(project, 'user.ts'));
      for (const { name, code } of [...documentedExamples().filter(({ language }) => language === 'php'), ...examples])
        writeFileSync(join(project, name), code);
    });
    test("a user's program and the examples of the docs compile", () =>
      compile(project, '--allowJs', '--outDir', 'out', 'user.ts', ...examples.map(({ name }) => name)));
    test('the laws and the generators pass, fail and shrink', () =>
      runNode(project, ['out/user.js', version[0]], node));
    for (const { name, page, code } of examples) {
      const options = /conformance\/(php|classes)'/.test(code) ? needsFirstExtension() : {};
      test(`the example ${name} in ${page} runs`, options, () => runNode(project, [`out/${compiled(name)}`], node));
    }
  });
}
