const POLYNOMIAL = 0xc96c5795d7870f42n;

// In halves, since a bigint for each byte would be many times slower.
const [LOW, HIGH] = [new Int32Array(256), new Int32Array(256)];
for (let byte = 0; byte < 256; byte++) {
  let remainder = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) remainder = remainder & 1n ? (remainder >> 1n) ^ POLYNOMIAL : remainder >> 1n;
  LOW[byte] = Number(BigInt.asIntN(32, remainder));
  HIGH[byte] = Number(remainder >> 32n);
}

/** CRC-64/XZ, by which mongodump sums the documents of a collection. */
export class Crc64 {
  #low = -1;
  #high = -1;

  update(bytes: Uint8Array): this {
    let [low, high] = [this.#low, this.#high];
    for (let at = 0; at < bytes.length; at++) {
      const index = (low ^ (bytes[at] as number)) & 0xff;
      low = (LOW[index] as number) ^ ((low >>> 8) | (high << 24));
      high = (HIGH[index] as number) ^ (high >>> 8);
    }
    [this.#low, this.#high] = [low, high];
    return this;
  }

  /** Signed, as BSON's int64 is. */
  get value(): bigint {
    return (BigInt(~this.#high) << 32n) | BigInt(~this.#low >>> 0);
  }
}
