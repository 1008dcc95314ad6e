/** Of its start, and as much again of its end. */
const KEPT_BYTES = 32 * 1024;
const GIST_LENGTH = 400;
export const STACK_FRAME = /^(==\d+==)?\s*(at |by 0x|#\d+ |File ")/;
/** What PHP says and then goes on. */
const NOTICE = /^(PHP )?(Deprecated|Notice|Warning|Strict Standards):/;

/** What an adapter wrote to standard error, however much that was. */
export class ErrorOutput {
  #start = Buffer.alloc(0);
  #end = Buffer.alloc(0);
  #length = 0;
  #lengthAtMark = 0;

  push(chunk: Buffer): void {
    if (this.#length < KEPT_BYTES) this.#start = Buffer.concat([this.#start, chunk]).subarray(0, KEPT_BYTES);
    this.#end = Buffer.concat([this.#end, chunk.subarray(-KEPT_BYTES)]).subarray(-KEPT_BYTES);
    this.#length += chunk.length;
  }

  /** What came before is no part of the gist. */
  mark(): void {
    this.#lengthAtMark = this.#length;
  }

  get text(): string {
    const missing = this.#length - this.#start.length - this.#end.length;
    if (missing > 0) return `${this.#start.toString()}\n… (${missing} more bytes) …\n${this.#end.toString()}`;
    return Buffer.concat([this.#start, this.#end.subarray(-missing)]).toString();
  }

  /** The last lines that speak of an error, or else the last lines, without stack frames and notices. */
  gist(): string {
    const lines = this.#end
      .subarray(Math.max(0, this.#end.length - (this.#length - this.#lengthAtMark)))
      .toString()
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line !== '' && !STACK_FRAME.test(line) && !NOTICE.test(line));
    const telling = lines.filter((line) =>
      /error\b|exception|fatal|panic|assert|invalid (read|write|free)/i.test(line),
    );
    return (telling.length > 0 ? telling : lines)
      .slice(-2)
      .map((line) => line.slice(0, GIST_LENGTH))
      .join(' ');
  }
}
