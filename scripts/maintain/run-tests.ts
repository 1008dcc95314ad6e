// Node 20's test runner finds no TypeScript files by itself.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const given = process.argv.slice(2);
const all = ['reference', 'vectors', 'properties', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => join(folder, name)),
);
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', '--test-concurrency=2'];
process.exitCode =
  spawnSync(process.execPath, [...flags, ...(given.length > 0 ? given : all)], { stdio: 'inherit' }).status ?? 1;
