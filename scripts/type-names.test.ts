import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { packagePath } from '../vectors/package-files.js';

const DECLARATION = /^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm;

test('no two types of the source have one name', () => {
  const names = ['reference', 'vectors', 'properties', 'scripts'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true })
      .filter((file) => file.endsWith('.ts') && !/\.test\.ts$|testing/.test(file))
      .flatMap((file) => [...readFileSync(packagePath(folder, file), 'utf8').matchAll(DECLARATION)])
      .map(([, name]) => name),
  );
  assert.ok(names.includes('Baseline'));
  assert.deepEqual(
    names.filter((name, index) => names.indexOf(name) !== index),
    [],
  );
});
