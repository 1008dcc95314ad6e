const NEWLINE = 0x0a;

/** Cuts a byte stream into lines, and knows how long the unfinished one is. */
export class LineSplitter {
  #pieces: Buffer[] = [];
  #pendingBytes = 0;

  get pendingBytes(): number {
    return this.#pendingBytes;
  }

  get pendingStart(): string {
    return this.#pieces[0]?.toString('utf8', 0, 200) ?? '';
  }

  /** The lines that this chunk completes, without their newlines. */
  push(chunk: Buffer): Buffer[] {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      const tail = chunk.subarray(start, end);
      lines.push(this.#pieces.length === 0 ? tail : Buffer.concat([...this.#pieces, tail]));
      this.#pieces = [];
      this.#pendingBytes = 0;
      start = end + 1;
    }
    if (start < chunk.length) this.#pieces.push(chunk.subarray(start));
    this.#pendingBytes += chunk.length - start;
    return lines;
  }
}
