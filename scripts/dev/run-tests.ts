// Node 20's test runner finds no TypeScript files by itself. With --long, this runs the campaigns in place of the tests.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const isLong = process.argv.includes('--long');
const given = process.argv.slice(2).filter((word) => word !== '--long');
const all = ['reference', 'vectors', 'properties', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts') && name.endsWith('.long.test.ts') === isLong)
    .map((name) => join(folder, name)),
);
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', '--test-concurrency=2', '--test-force-exit'];
process.exitCode =
  spawnSync(process.execPath, [...flags, ...(given.length > 0 ? given : all)], { stdio: 'inherit' }).status ?? 1;
