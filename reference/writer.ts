import { unexpectedValue, type UnexpectedValueException } from './exceptions.js';
import { MAX_DOCUMENT_BYTES } from './limits.js';

const SCRATCH_BYTES = 64 * 1024;
/** Below this length a loop beats a native call. */
const SHORT_TEXT = 24;

// One writer at a time borrows this. A hook that calls the codec again finds it taken, and allocates.
let idleScratch: Buffer | undefined;

/** A growing buffer with BSON's primitive writes. */
export class Writer {
  offset = 0;
  /** The keys from the root to the element being written. */
  readonly path: string[] = [];
  readonly #scratch = idleScratch ?? Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  #bytes = this.#scratch;
  #view = viewOf(this.#scratch);

  constructor() {
    idleScratch = undefined;
  }

  finish(): Uint8Array {
    idleScratch = this.#scratch;
    return Buffer.from(this.#bytes.subarray(0, this.offset));
  }

  error(problem: string): UnexpectedValueException {
    return unexpectedValue(problem, this.path);
  }

  /** Makes room for `count` bytes and returns where they start. */
  reserve(count: number): number {
    const start = this.offset;
    this.offset += count;
    if (this.offset > this.#bytes.length) {
      if (this.offset > MAX_DOCUMENT_BYTES) throw this.error(`Document exceeds ${MAX_DOCUMENT_BYTES} bytes`);
      const larger = Buffer.allocUnsafeSlow(Math.min(2 * this.offset, MAX_DOCUMENT_BYTES));
      this.#bytes.copy(larger, 0, 0, start);
      this.#bytes = larger;
      this.#view = viewOf(larger);
    }
    return start;
  }

  byte(value: number, at = this.reserve(1)): void {
    this.#bytes[at] = value;
  }

  int32(value: number, at = this.reserve(4)): void {
    this.#view.setInt32(at, value, true);
  }

  int64(value: bigint, at = this.reserve(8)): void {
    this.#view.setBigInt64(at, value, true);
  }

  double(value: number, at = this.reserve(8)): void {
    this.#view.setFloat64(at, value, true);
  }

  raw(bytes: Uint8Array, at = this.reserve(bytes.length)): void {
    this.#bytes.set(bytes, at);
  }

  /** Fills in the length that was reserved at `start`. */
  closeLength(start: number): void {
    this.int32(this.offset - start, start);
  }

  cString(text: string): void {
    if (this.#tryShortAscii(text)) return;
    if (text.includes('\0')) throw this.error('A key or pattern holds a null byte');
    this.#terminatedUtf8(text);
  }

  string(text: string): void {
    const start = this.reserve(4);
    if (!this.#tryShortAscii(text)) this.#terminatedUtf8(text);
    this.int32(this.offset - start - 4, start);
  }

  #terminatedUtf8(text: string): void {
    if (!text.isWellFormed()) throw this.error('Invalid UTF-8');
    // Three bytes a character always suffice, and spare a pass to count them.
    const surelyFits = 3 * text.length < this.#bytes.length - this.offset;
    const start = surelyFits ? this.offset : this.reserve(Buffer.byteLength(text));
    this.offset = start + this.#bytes.write(text, start);
    this.byte(0);
  }

  /** Writes the text and its terminator, unless it is long or holds a null or non-ASCII character. */
  #tryShortAscii(text: string): boolean {
    const { offset } = this;
    const bytes = this.#bytes;
    if (text.length > SHORT_TEXT || offset + text.length >= bytes.length) return false;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === 0 || code >= 0x80) return false;
      bytes[offset + index] = code;
    }
    bytes[offset + text.length] = 0;
    this.offset += text.length + 1;
    return true;
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer);
}
