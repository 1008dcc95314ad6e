import {
  appendFileSync,
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isUtf8 } from 'node:buffer';
import writeFileAtomic from 'write-file-atomic';
import { InputError, messageOf } from '../input-error.js';

const LIMIT_MIB = 256;
const MIB = 2 ** 20;

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = onFile('read', path, () => readWithinLimit(path));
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

/** JSON and PHP start with ASCII, so without a mark a null byte gives UTF-16 away. */
export function utf16Encoding([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** A rename onto a bind-mounted file, or inside a folder that is read-only, fails in these ways. */
const CANNOT_RENAME = ['EBUSY', 'EXDEV', 'EACCES', 'EPERM', 'EROFS'];

/** Replaces the file in one step where that can be done, making its folder if need be. */
export function writeTextFile(path: string, text: string, { append = false } = {}): void {
  onFile('write', path, () => {
    makeFolder(dirname(path));
    const stats = statSync(path, { throwIfNoEntry: false });
    // Through the descriptor, whose place in a log the next line of output goes on from.
    const descriptor = stats?.isFile() && [1, 2].find((each) => isOpenAs(each, stats));
    if (descriptor) return writeFileSync(descriptor, text);
    if (append || stats?.isFile() === false || /^\/(dev|proc\/\w+)\/fd\//.test(path)) return appendFileSync(path, text);
    try {
      // The library's own write takes a short one, as on a full disk, for a success.
      writeFileAtomic.sync(path, '', { tmpfileCreated: (temporary) => writeFileSync(temporary, text) });
    } catch (error) {
      if (!stats || !CANNOT_RENAME.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      overwrite(path, Buffer.from(text));
    }
  });
}

/** Without truncating first, so that the old content still has its room if the new does not fit. */
function overwrite(path: string, bytes: Buffer): void {
  const old = readFileSync(path);
  const put = (content: Buffer): void => {
    writeFileSync(path, content, { flag: 'r+' });
    truncateSync(path, content.length);
  };
  try {
    put(bytes);
  } catch (error) {
    put(old);
    throw error;
  }
}

/** Node's recursive mkdir never returns where a folder that exists refuses children with ENOENT, as /proc does. */
function makeFolder(path: string): void {
  if (existsSync(path) || dirname(path) === path) return;
  makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    // Another shard may have made it meanwhile, or the path ends in "..".
    if (!existsSync(path)) throw error;
  }
}

function isOpenAs(descriptor: number, file: Stats): boolean {
  try {
    const { dev, ino } = fstatSync(descriptor);
    return dev === file.dev && ino === file.ino;
  } catch {
    return false;
  }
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

/** Fails now, where writing would fail only after the work is done. It changes no file. */
export function checkWritable(path: string): void {
  const stats = onFile('write', path, () => {
    makeFolder(dirname(path));
    return statSync(path, { throwIfNoEntry: false });
  });
  if (stats?.isDirectory() || path === '') throw new InputError(`cannot write ${path || '""'}: it is not a file`);
  // Opening a pipe would wait for its reader, or end it.
  if (stats?.isFile() === false) return;
  const probe = stats ? path : `${path}.${process.pid}`;
  onFile('write', path, () => closeSync(openSync(probe, 'a')));
  if (!stats) rmSync(probe);
}

const CAUSES = new Map([
  ['ENOENT', 'it does not exist'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
  ['ENOSPC', 'the disk is full'],
  ['EFBIG', 'the file would be larger than is allowed'],
  ['EROFS', 'the file system is read-only'],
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
