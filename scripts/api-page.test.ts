import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { packagePath } from '../vectors/package-files.js';
import { readPage } from './dev/testing/docs.js';

/** The values and types that a source file exports. It only parses, because a type check takes seconds. */
function exportedNames(path) {
  const { statements } = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  return statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) {
      const { exportClause, moduleSpecifier } = statement;
      if (exportClause) return (exportClause.elements ?? [exportClause]).map(({ name }) => name.text);
      return exportedNames(join(dirname(path), moduleSpecifier.text.replace(/\.js$/, '.ts')));
    }
    if (!statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)) return [];
    return (statement.declarationList?.declarations ?? [statement]).map(({ name }) => name.text);
  });
}

const sections = readPage('docs/api.md').split(/^## /m).slice(1);

for (const [subpath, target] of Object.entries(JSON.parse(readPage('package.json')).exports)) {
  if (!target.default) continue;
  const specifier = `php-bson-conformance${subpath.slice(1)}`;

  test(`docs/api.md names every export of ${specifier}`, () => {
    const section = sections.find((text) => text.includes(`from \`${specifier}\``)) ?? '';
    const code = section.match(/```[^]*?```|`[^`]+`/g) ?? [];
    const documented = new Set(code.join(' ').match(/\w+/g));
    const names = exportedNames(packagePath(target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')));
    assert.notEqual(names.length, 0);
    assert.deepEqual(
      names.filter((name) => !documented.has(name)),
      [],
    );
  });
}
