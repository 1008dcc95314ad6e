import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { onFile } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';
import { archivePieces, isArchive, lossOf, type Piece } from './archive.js';
import type { ByteWindow } from './byte-window.js';
import { collectionOf, filesOfDump, type DumpFile } from './dump-folder.js';
import { beginsLikeDocument, framesOf } from './frames.js';

/** The collection is empty for standard input. An archive names its own. */
export interface DumpSource extends DumpFile {
  readonly open: () => Readable;
}

/** The file itself, each collection of a dump folder, or standard input for "-". */
export function sourcesAt(path: string, stdin: Readable): DumpSource[] {
  if (path === '-') return [{ name: 'standard input', collection: '', open: () => stdin }];
  const isFolder = onFile('read', path, () => statSync(path)).isDirectory();
  const files = isFolder ? filesOfDump(path) : [{ name: path, collection: collectionOf(path) }];
  return files.map((file) => ({
    ...file,
    open: () => (file.damage ? Readable.from([]) : createReadStream(file.name)),
  }));
}

/** Each document with its collection, and each collection's end. Throws for a file of another kind. */
export async function* piecesOf(
  window: ByteWindow,
  { name, collection, damage }: DumpSource,
): AsyncGenerator<Piece, void, undefined> {
  if (damage) return yield [collection, lossOf('damaged-dump', damage, 0)];
  const isEmpty = !(await window.fill(1));
  if ((isEmpty && /\.archive(\.gz)?$/i.test(name)) || (await isArchive(window))) return yield* archivePieces(window);
  // An empty collection is gzipped like any other.
  if (isEmpty && !window.isGzipped && /\.gz$/i.test(name))
    return yield [collection, lossOf('cut-short', `${name} is empty`, 0)];
  if (!(await beginsLikeDocument(window))) throw new InputError(`${name} is not BSON: ${adviceOn(window.bytes)}`);
  for await (const frame of framesOf(window)) yield [collection, frame];
  yield [collection, { offset: window.offset, isEnd: true }];
}

function adviceOn(bytes: Buffer): string {
  const text = bytes.toString('utf8', 0, 512).trimStart();
  if (!/^[{[]/.test(text))
    return 'it is another kind of file, or its start is damaged. Give what mongodump wrote, and unpack anything but gzip first';
  return /"(indexes|collectionName)"/.test(text)
    ? "it is mongodump's metadata, in JSON; give the .bson file beside it, or the folder"
    : 'it is JSON, such as mongoexport writes';
}
