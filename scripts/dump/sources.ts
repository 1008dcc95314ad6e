import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { onFile } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';
import { archivePieces, isArchive, lossOf, type Piece } from './archive.js';
import type { ByteWindow } from './byte-window.js';
import { collectionOf, filesOfDump, type DumpFile } from './dump-folder.js';
import { framesOf, validLengthAt } from './frames.js';

/** The collection is empty for standard input. An archive names its own. */
export interface DumpSource extends DumpFile {
  readonly open: () => Readable;
}

const SIGNATURES: readonly [kind: string, start: RegExp][] = [
  ['a zip file; unpack it first', /^504b0304/],
  ['compressed with zstd; unpack it first', /^28b52ffd/],
  ['compressed with bzip2; unpack it first', /^425a683[1-9]314159/],
  ['compressed with xz; unpack it first', /^fd377a585a00/],
  ['a tar file; unpack it first', /^.{514}7573746172/],
  ["one of the server's own WiredTiger files; run mongodump on the server", /^41d80100/],
  ['text in UTF-16', /^(fffe..00..00|feff00..00)/],
  ['a PDF file', /^255044462d/],
  ['a PNG image', /^89504e47/],
];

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
  const kind = (await validLengthAt(window, 0, false)) ? undefined : await otherKind(window);
  if (kind) throw new InputError(`${name} is not BSON: it is ${kind}`);
  for await (const frame of framesOf(window)) yield [collection, frame];
  yield [collection, { offset: window.offset, isEnd: true }];
}

async function otherKind(window: ByteWindow): Promise<string | undefined> {
  await window.fill(512);
  const start = window.bytes.subarray(0, 512);
  const signed = SIGNATURES.find(([, signature]) => signature.test(start.toString('hex')));
  if (signed) return signed[0];
  // A document's length has a null byte in it, unless the document is over 16 MiB.
  if (start.length < 2 || start.some((byte) => byte < 0x09)) return undefined;
  const text = start.toString().trimStart();
  if (!/^[{[]/.test(text)) return 'text';
  return /"(indexes|collectionName)"/.test(text)
    ? "mongodump's metadata, in JSON; give the .bson file beside it, or the folder"
    : 'JSON, such as mongoexport writes';
}
