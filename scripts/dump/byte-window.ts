import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { BsonFlaw, tryReadBson } from '../../vectors/bson/read-bson.js';
import { fileError } from '../../vectors/files/text-file.js';
import { messageOf } from '../../vectors/input-error.js';

const GZIP_MAGIC = Buffer.of(0x1f, 0x8b, 0x08);

/** A view of the next bytes of a stream, as many as are asked for and little more. Gzip is undone. */
export class ByteWindow {
  bytes = Buffer.alloc(0);
  /** Of `bytes` in the whole, uncompressed stream. */
  offset = 0;
  /** Why the stream ended before its end. */
  failure: string | undefined;
  isGzipped = false;

  private constructor(
    private chunks: AsyncIterator<Buffer>,
    private readonly name: string,
    private readonly beforeWaiting?: () => Promise<void>,
  ) {}

  static async open(source: Readable, name: string, beforeWaiting?: () => Promise<void>): Promise<ByteWindow> {
    const raw = source[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    const window = new ByteWindow(raw, name, beforeWaiting);
    await window.fill(GZIP_MAGIC.length);
    if (window.bytes.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC) && !(await window.#isLookalike())) {
      const compressed = Readable.from(resumed(window.bytes, raw));
      // Errors come out of the iterator.
      window.chunks = pipeline(compressed, createGunzip({ chunkSize: 1 << 16 }), () => undefined)[
        Symbol.asyncIterator
      ]() as AsyncIterator<Buffer>;
      window.bytes = Buffer.alloc(0);
      window.isGzipped = true;
    }
    return window;
  }

  /** A document of 559,903 bytes begins as gzip does. It ends where it says, and does not inflate. */
  async #isLookalike(): Promise<boolean> {
    if (!(await this.fill(4)) || this.bytes[3] !== 0) return false;
    const length = this.bytes.readInt32LE();
    if (!(await this.fill(length)) || this.bytes[length - 1] !== 0) return false;
    try {
      gunzipSync(this.bytes.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH });
      return !(tryReadBson(this.bytes.subarray(0, length)) instanceof BsonFlaw);
    } catch {
      return true;
    }
  }

  /** Reads until `count` bytes are in view, and says whether there were that many. */
  async fill(count: number): Promise<boolean> {
    const pieces: Buffer[] = [this.bytes];
    for (let length = this.bytes.length; length < count;) {
      const chunk = await this.#nextChunk();
      if (!chunk) break;
      pieces.push(chunk);
      length += chunk.length;
    }
    if (pieces.length > 1) this.bytes = Buffer.concat(pieces);
    return this.bytes.length >= count;
  }

  advance(count: number): void {
    this.bytes = this.bytes.subarray(count);
    this.offset += count;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  async #nextChunk(): Promise<Buffer | undefined> {
    await this.beforeWaiting?.();
    try {
      const next = await this.chunks.next();
      return next.done ? undefined : next.value;
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw fileError('read', this.name, error);
      this.failure = `${this.name}: the gzip data is damaged: ${messageOf(error)}`;
      return undefined;
    }
  }
}

async function* resumed(first: Buffer, rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* { [Symbol.asyncIterator]: (): AsyncIterator<Buffer> => rest };
}
