import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../vectors/package-files.js';
import { tempFolder } from './cli.js';

// Without what npm and the test runner tell their children, as in a user's own shell.
export const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST)/.test(name))),
  NODE_V8_COVERAGE: '',
};

export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

export function copyOfSource() {
  const source = tempFolder();
  cpSync(packagePath(), source, {
    recursive: true,
    filter: (path) => !/[\\/](node_modules|dist|coverage|\.git)$/.test(path),
  });
  return source;
}

/** The path of what `npm pack` makes of this checkout. */
export function tarball() {
  const source = copyOfSource();
  symlinkSync(packagePath('node_modules'), join(source, 'node_modules'));
  return join(source, run(source, 'npm', 'pack', '--silent').trim().split('\n').at(-1));
}

/** A new project that has these packages. */
export function install(...specifiers) {
  const project = tempFolder();
  writeFileSync(join(project, 'package.json'), '{"type":"module"}');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', ...specifiers);
  return project;
}

export function assertIsThePackage(project) {
  const files = readdirSync(join(project, 'node_modules', 'php-bson-conformance'), { recursive: true }).map((name) =>
    name.replaceAll('\\', '/'),
  );
  for (const name of [
    'dist/reference/index.d.ts',
    'vectors/golden/manual/arrays.json',
    'vectors/schemas/report.schema.json',
    'scripts/adapters/php/adapter.php',
    'properties/classes/php/main.php',
  ]) {
    assert.ok(files.includes(name), name);
  }
  assert.deepEqual(
    files.filter((name) => /\.test\.|testing|scripts\/dev|(?<!\.d)\.ts$/.test(name)),
    [],
  );
  assert.ok(!existsSync(join(project, 'node_modules', 'tsx')));
}

/** Gives the project something of this checkout's node_modules, as if its user had installed it. */
export function lend(project, ...path) {
  symlinkSync(packagePath('node_modules', ...path), join(project, 'node_modules', ...path));
}

export function runNode(cwd, args, node = process.execPath) {
  const { status, stdout, stderr } = spawnSync(node, args, { cwd, env, input: '', encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

export function compile(cwd, ...args) {
  const types = ['--typeRoots', packagePath('node_modules', '@types'), '--types', 'node'];
  const tsc = packagePath('node_modules', 'typescript', 'bin', 'tsc');
  runNode(cwd, [tsc, '--strict', '--module', 'nodenext', ...types, ...args]);
}

export const compiled = (name) => name.replace(/\.ts$/, '.js');
