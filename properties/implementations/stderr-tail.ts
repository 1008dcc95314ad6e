const KEPT_BYTES = 8192;
const GIST_LENGTH = 400;
const STACK_FRAME = /^\s*(at |#\d+ |File ")/;

/** The end of what an adapter wrote to standard error, however much that was. */
export class StderrTail {
  #bytes = Buffer.alloc(0);

  push(chunk: Buffer): void {
    this.#bytes = Buffer.concat([this.#bytes, chunk.subarray(-KEPT_BYTES)]).subarray(-KEPT_BYTES);
  }

  clear(): void {
    this.#bytes = this.#bytes.subarray(0, 0);
  }

  /** The last lines that speak of an error, or else the last lines, without stack frames. */
  gist(): string {
    const lines = this.#bytes
      .toString()
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line !== '' && !STACK_FRAME.test(line));
    const telling = lines.filter((line) => /error\b|exception|fatal|panic/i.test(line));
    return (telling.length > 0 ? telling : lines)
      .slice(-2)
      .map((line) => line.slice(0, GIST_LENGTH))
      .join(' ');
  }
}
