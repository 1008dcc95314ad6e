import * as ElementType from './element-type.js';
import { readScalar } from './read-scalar.js';
import { Reader } from './reader.js';

/** The key and the untouched bytes of each top-level element of a document. */
export function* rawElements(bytes: Uint8Array): Generator<[string, Uint8Array]> {
  const reader = new Reader(bytes);
  reader.offset = 4;
  reader.end--;
  while (reader.offset < reader.end) {
    const start = reader.offset;
    const type = reader.byte();
    const key = reader.cString();
    const isFramed = [ElementType.DOCUMENT, ElementType.ARRAY, ElementType.CODE_WITH_SCOPE].includes(type);
    if (isFramed) reader.take(reader.documentLength());
    else readScalar(reader, type, 'int');
    yield [key, bytes.subarray(start, reader.offset)];
  }
}
