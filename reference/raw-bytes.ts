import { unexpectedValue } from './exceptions.js';
import { Reader } from './reader.js';

/** All that the encoder knows of a `Document` or a `PackedArray`. As in PHP, only the frame of the bytes is checked. */
export abstract class RawBytes {
  readonly bytes: Uint8Array;

  protected constructor(
    readonly elementType: number,
    bytes: Uint8Array,
  ) {
    const reader = new Reader(bytes);
    reader.checkRootFrame();
    this.bytes = reader.copy(bytes.length);
  }
}

/** Throws for a key that was set on it, since only its bytes are written. */
export function checkIsUnchanged(raw: RawBytes, path: readonly string[]): void {
  const stray = Object.keys(raw).find((name) => name !== 'bytes' && name !== 'elementType');
  if (stray !== undefined) refuseChange(stray, path);
}

export function refuseChange(key: string, path: readonly string[]): never {
  const remedy = 'A Document or a PackedArray cannot be changed, so change what its toPHP() gives';
  throw unexpectedValue(`${remedy}. Found the key ${JSON.stringify(key)} on one`, path);
}
