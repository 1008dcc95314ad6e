import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isUtf8 } from 'node:buffer';
import writeFileAtomic from 'write-file-atomic';
import { InputError, messageOf } from '../input-error.js';

const LIMIT_MIB = 256;
const MIB = 2 ** 20;

/** Reads UTF-8, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = onFile('read', path, () => readWithinLimit(path));
  if (utf16Encoding(bytes)) throw new InputError(`${path}: it is saved as UTF-16; save it as UTF-8`);
  if (!isUtf8(bytes)) throw new InputError(`${path}: it is not valid UTF-8; save it as UTF-8`);
  return new TextDecoder().decode(bytes);
}

/** In pieces, since a pipe or a device does not tell its size. */
function readWithinLimit(path: string): Buffer {
  const [descriptor, scratch] = [openSync(path, 'r'), Buffer.allocUnsafe(MIB)];
  const pieces: Buffer[] = [];
  try {
    for (let size = 0; size <= LIMIT_MIB * MIB;) {
      const length = readSync(descriptor, scratch);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(scratch.subarray(0, length)));
      size += length;
    }
  } finally {
    closeSync(descriptor);
  }
  throw new RangeError(`it is larger than ${LIMIT_MIB} MiB`);
}

/** The kind of UTF-16 that a byte-order mark declares. */
export function utf16Encoding([first, second]: Buffer): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return undefined;
}

/** Replaces a file that users keep in one step, so that a failure leaves the old one. It follows a link. */
export function writeTextFile(path: string, text: string): void {
  onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    // The library's own write takes a short one, as on a full disk, for a success.
    writeFileAtomic.sync(path, '', { tmpfileCreated: (temporary) => writeFileSync(temporary, text) });
  });
}

/** Writes what a run can make again. It writes in place, so the path may be a pipe or a device. */
export function writeOutputFile(path: string, text: string, { append = false } = {}): void {
  onFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: append ? 'a' : 'w' });
  });
}

export function isSameFile(path: string, other: string | undefined): boolean {
  if (!other) return false;
  const [a, b] = [path, other].map((each) => (existsSync(each) ? statSync(each) : undefined));
  return a && b ? a.dev === b.dev && a.ino === b.ino : placeOf(path) === placeOf(other);
}

/** Where a file is or would be made, with every link followed. */
function placeOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(placeOf(dirname(path)), basename(path));
}

/** Fails now, where writing would fail only after the work is done. It makes the folder, and changes no file. */
export function checkWritable(path: string): void {
  onFile('write', path || '""', () => {
    mkdirSync(dirname(path), { recursive: true });
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || path === '') throw new Error('it is not a file');
    accessSync(stats ? path : dirname(path), constants.W_OK);
  });
}

const CAUSES = new Map([
  ['ENOENT', 'it does not exist'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
  ['ENOSPC', 'the disk is full'],
  ['EFBIG', 'the file would be larger than is allowed'],
  ['EROFS', 'the file system is read-only'],
  ['EBUSY', 'it is in use. In a container, mount its folder and not the file alone'],
  ['ELOOP', 'it is a link that leads to itself'],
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
