import { UnexpectedValueException } from './exceptions.js';
import { MAX_DOCUMENT_BYTES } from './limits.js';

export type ByteSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Cuts a stream of BSON documents, such as a mongodump file, at their lengths. It may arrive in any chunks. */
export async function* splitDocuments(source: ByteSource): AsyncGenerator<Uint8Array, void> {
  let chunks: Uint8Array[] = [];
  let buffered = 0;
  let needed = 4;
  for await (const chunk of source instanceof Uint8Array ? [source] : source) {
    // Copied, since a source may fill the same buffer again.
    chunks.push(Buffer.from(chunk));
    buffered += chunk.length;
    if (buffered < needed) continue;
    let rest = Buffer.concat(chunks);
    for (needed = nextLength(rest); rest.length >= needed; needed = nextLength(rest)) {
      yield rest.subarray(0, needed);
      rest = rest.subarray(needed);
    }
    chunks = [rest];
    buffered = rest.length;
  }
  if (buffered > 0) throw new UnexpectedValueException(`The stream ends ${buffered} bytes into a document`);
}

/** How many bytes it takes to go on: the next document's, or the four that give its length. */
function nextLength(bytes: Buffer): number {
  if (bytes.length < 4) return 4;
  const length = bytes.readInt32LE(0);
  if (length >= 5 && length <= MAX_DOCUMENT_BYTES) return length;
  throw new UnexpectedValueException(`Corrupt BSON: a document claims ${length} bytes`);
}
