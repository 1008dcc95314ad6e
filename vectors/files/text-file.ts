import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isUtf8 } from 'node:buffer';
import writeFileAtomic from 'write-file-atomic';
import { InputError, messageOf } from '../input-error.js';

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = onFile('read', path, () => readFileSync(path));
  const encoding = utf16Encoding(bytes) ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = bytes.toString('latin1').split('\n');
    const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
    const place = encoding === 'utf-8' ? `line ${line}` : 'the file';
    throw new InputError(`${path}: ${place} is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

/** JSON starts with ASCII, so without a mark a null byte gives UTF-16 away. */
function utf16Encoding([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** Replaces the file in one step, making its folder if need be. */
export function writeTextFile(path: string, text: string): void {
  onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    // A rename would replace a device or a pipe, such as /dev/stdout.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(path, text);
    else writeFileAtomic.sync(path, text);
  });
}

/** Fails now, where writing would fail only after the work is done. */
export function checkWritable(path: string): void {
  const isFolder = onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    return statSync(path, { throwIfNoEntry: false })?.isDirectory();
  });
  if (isFolder || path === '') throw new InputError(`cannot write ${path || '""'}: it is not a file`);
}

const CAUSES = new Map([
  ['ENOENT', 'it does not exist'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
  ['ENOTDIR', 'a part of the path is not a folder'],
  ['EEXIST', 'a part of the path is not a folder'],
]);

export function fileError(action: string, path: string, error: unknown): InputError {
  const cause = CAUSES.get((error as NodeJS.ErrnoException).code ?? '') ?? messageOf(error);
  return new InputError(`cannot ${action} ${path}: ${cause}`);
}

export function onFile<T>(action: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(action, path, error);
  }
}
