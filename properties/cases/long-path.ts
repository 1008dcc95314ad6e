import { BsonFlaw, tryReadBson } from '../../vectors/bson/read-bson.js';
import type { Damaged } from '../../vectors/value.js';

// The cases of decode/corrupt/message have the path `a.a.a…`, and at its end a bad key that begins with `b`.

const BAD_KEY = Buffer.from('b\xff\0', 'latin1');

/** Only that rule's vectors have this very shape. Stray memory comes and goes, so no other case is held to its message. */
export function hasLongPathToBadKey({ hex }: Damaged): boolean {
  const bytes = Buffer.from(hex, 'hex');
  const flaw = tryReadBson(bytes);
  if (!(flaw instanceof BsonFlaw)) return false;
  const { path, offset } = flaw;
  const isLongPath = path.length >= 8 && path.length <= 16 && path.every((key) => key === 'a');
  return isLongPath && bytes.subarray(offset, offset + BAD_KEY.length).equals(BAD_KEY);
}

/**
 * No wording is prescribed, so this matches only what no author would write: one more segment that is empty, or is
 * neither that key nor text. PHP and JavaScript read it alike.
 */
export const STRAY_SEGMENT = String.raw`((?:a\.){8,})(?![ab])(['"]|\S*[^ -~])`;
