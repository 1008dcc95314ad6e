import { isUtf8 } from 'node:buffer';

// A PHP string is bytes. Each byte that isn't part of a UTF-8 sequence is held as the lone surrogate
// U+DC00 + byte, which no valid text contains.
const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTE = /([\udc80-\udcff])/u;

export function stringFromBytes(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  let text = '';
  for (let start = 0; start < buffer.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(buffer.subarray(start, start + count)));
    text += length
      ? buffer.toString('utf8', start, start + length)
      : String.fromCharCode(STRAY_BYTE_BASE + buffer.readUInt8(start));
    start += length ?? 1;
  }
  return text;
}

export function bytesOfString(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BYTE_BASE) : Buffer.from(part))),
  );
}
