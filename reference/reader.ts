import { isUtf8 } from 'node:buffer';
import { InvalidArgumentException, unexpectedValue, type UnexpectedValueException } from './exceptions.js';
import { MAX_DOCUMENT_BYTES } from './limits.js';

const EMPTY_DOCUMENT_BYTES = 5;

/** Bounds-checked reads over one BSON document. No length in the data is trusted. */
export class Reader {
  offset = 0;
  /** The terminator of the innermost open document: no read may reach it. */
  end: number;
  /** The keys from the root to the element being read. */
  readonly path: string[] = [];
  readonly bytes: Buffer;
  /** The bytes as Latin-1. ASCII is sliced from it, which is far cheaper than a native call for each string. */
  readonly #characters: string;

  constructor(bytes: Uint8Array) {
    if (!(bytes instanceof Uint8Array)) throw new InvalidArgumentException('BSON must be given as a Uint8Array');
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
    if (bytes.length > MAX_DOCUMENT_BYTES) throw this.error(`Document exceeds ${MAX_DOCUMENT_BYTES} bytes`);
    this.#characters = this.bytes.toString('latin1');
  }

  error(problem: string): UnexpectedValueException {
    return unexpectedValue(problem, this.path);
  }

  corrupt(problem: string): UnexpectedValueException {
    return this.error(`Corrupt BSON near byte ${this.offset}: ${problem}`);
  }

  /** Steps over `count` bytes and returns where they start. */
  take(count: number): number {
    const start = this.offset;
    if (count < 0 || count > this.end - start) throw this.corrupt(`${count} bytes do not fit in the document`);
    this.offset += count;
    return start;
  }

  byte(): number {
    return this.bytes[this.take(1)] as number;
  }

  int32(): number {
    return this.bytes.readInt32LE(this.take(4));
  }

  /** A copy, so that the caller may reuse its buffer. */
  copy(count: number): Buffer {
    const start = this.take(count);
    const copy = Buffer.allocUnsafe(count);
    this.bytes.copy(copy, 0, start, this.offset);
    return copy;
  }

  cString(): string {
    const { bytes, offset, end } = this;
    let terminator = offset;
    let seenBits = 0;
    for (; terminator < end && bytes[terminator] !== 0; terminator++) seenBits |= bytes[terminator] as number;
    this.take(terminator + 1 - offset);
    return seenBits < 0x80 ? this.#characters.slice(offset, terminator) : this.#utf8(offset, terminator);
  }

  string(): string {
    const length = this.int32();
    const start = this.take(length);
    const terminator = this.offset - 1;
    if (length === 0 || this.bytes[terminator] !== 0) throw this.corrupt('a string lacks its terminator');
    let seenBits = 0;
    for (let index = start; index < terminator; index++) seenBits |= this.bytes[index] as number;
    return seenBits < 0x80 ? this.#characters.slice(start, terminator) : this.#utf8(start, terminator);
  }

  /** Checks the frame of the document that starts here, and returns its length without moving. */
  documentLength(): number {
    const start = this.offset;
    const length = this.int32();
    this.offset = start;
    if (length < EMPTY_DOCUMENT_BYTES || length > this.end - start) {
      throw this.corrupt(`a document claims ${length} bytes where ${this.end - start} are left`);
    }
    if (this.bytes[start + length - 1] !== 0) throw this.corrupt('a document lacks its terminator');
    return length;
  }

  /** Steps to the first element of the document that starts here. `leave` takes what this returns. */
  enter(): number {
    const outerEnd = this.end;
    this.end = this.offset + this.documentLength() - 1;
    this.offset += 4;
    return outerEnd;
  }

  leave(outerEnd: number): void {
    this.offset++;
    this.end = outerEnd;
  }

  /** Checks that the bytes are one document, with nothing after it. */
  checkRootFrame(): void {
    const extra = this.bytes.length - this.documentLength();
    if (extra > 0) throw this.corrupt(`${extra} bytes follow the document`);
  }

  #utf8(start: number, end: number): string {
    const bytes = this.bytes.subarray(start, end);
    if (!isUtf8(bytes)) throw this.corrupt('invalid UTF-8');
    return bytes.toString();
  }
}
