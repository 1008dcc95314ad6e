import { readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { InputError, messageOf } from '../input-error.js';
import { NotationError } from '../notation/json-fields.js';
import { onFile, readTextFile } from './text-file.js';

export function readJsonFile(path: string, afterConflict = 'Resolve that first'): unknown {
  const text = readTextFile(path);
  if (text.trim() === '') throw new InputError(`${path}: the file is empty`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const conflict = text.split('\n').findIndex((line) => line.startsWith('<<<<<<<')) + 1;
    if (conflict > 0) throw new InputError(`${path}: it has a merge conflict at line ${conflict}. ${afterConflict}`);
    throw new InputError(`${path}: not valid JSON: ${locateSyntaxError(text) ?? messageOf(error)}`);
  }
}

/** JSON.parse doesn't always say where. */
function locateSyntaxError(text: string): string | undefined {
  const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
  let found: string | undefined;
  const onError: Jsonc.JSONVisitor['onError'] = (code, _offset, _length, line, column) => {
    const cause = jsonc.printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
    found ??= `${cause.toLowerCase()} at line ${line + 1}, column ${column + 1}`;
  };
  try {
    jsonc.visit(text, { onError }, { disallowComments: true });
  } catch {
    // Nested past the stack: JSON.parse's own message will do.
  }
  return found;
}

/** The file itself, or every .json file under the folder, in a fixed order. */
export function jsonFilesAt(path: string): string[] {
  if (!onFile('read', path, () => statSync(path)).isDirectory()) return [path];
  const names = onFile('read', path, () => readdirSync(path, { recursive: true, encoding: 'utf8' }));
  const files = names.filter((name) => /\.json$/i.test(name)).sort();
  if (files.length === 0) throw new InputError(`${path}: the folder holds no .json file`);
  return files.map((name) => join(path, name));
}

/** Runs `read`, and says in any complaint about the input where it was. */
export function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError || error instanceof NotationError)
      throw new InputError(`${place}: ${error.message}`);
    throw error;
  }
}
