// Runs the test files that are given, or those of the kinds that are given, such as --quick --runs. The default is --quick.
// Node 20's test runner finds no TypeScript files by itself, and would start a process for each.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const PROCESSES = 2;
const FLAGS = [
  '--import',
  'tsx',
  '--test',
  '--test-reporter=spec',
  `--test-concurrency=${PROCESSES}`,
  '--test-force-exit',
];

function testsOf(kind: string): string[] {
  return ['reference', 'vectors', 'properties', 'scripts']
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.test.ts') && (/\.(runs|long)\.test\.ts$/.exec(path)?.[1] ?? 'quick') === kind)
    .sort();
}

/** Loading the suite takes longer than most quick tests do, so they share processes. */
function bundled(files: readonly string[], folder: string): string[] {
  return Array.from({ length: PROCESSES }, (_, share) => {
    const urls = files.filter((_, index) => index % PROCESSES === share).map((file) => pathToFileURL(file).href);
    const bundle = join(folder, `quick-${share}.mjs`);
    // The first test holds back the others, or the run would end as soon as those of the first file had.
    const code = `import { test } from 'node:test';
      const loading = (async () => { for (const url of ${JSON.stringify(urls)}) await import(url); })();
      test('${urls.length} files of tests load', () => loading);`;
    writeFileSync(bundle, code);
    return bundle;
  });
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, runs: { type: 'boolean' }, long: { type: 'boolean' } },
});
const kinds = Object.keys(values).length > 0 ? Object.keys(values) : ['quick'];
const folder = mkdtempSync(join(tmpdir(), 'php-bson-conformance-'));
const files =
  positionals.length > 0
    ? positionals
    : kinds.flatMap((kind) => (kind === 'quick' ? bundled(testsOf(kind), folder) : testsOf(kind)));
process.exitCode = spawnSync(process.execPath, [...FLAGS, ...files], { stdio: 'inherit' }).status ?? 1;
rmSync(folder, { recursive: true });
