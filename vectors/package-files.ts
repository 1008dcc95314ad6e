import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Resolved by name, because the compiled code sits one folder deeper than its source.
const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('php-bson-conformance/package.json'));

export function packagePath(...parts: string[]): string {
  return join(PACKAGE_ROOT, ...parts);
}

export function readPackageJson(...parts: string[]): unknown {
  return JSON.parse(readFileSync(packagePath(...parts), 'utf8'));
}

export const SUITE_VERSION = (readPackageJson('package.json') as { version: string }).version;
