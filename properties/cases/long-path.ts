import type { Damaged } from '../../vectors/value.js';

// The cases of decode/corrupt/message have the path `a.a.a…`, and at its end a bad key that begins with `b`.

/** Only that rule's vectors have this very shape. Stray memory comes and goes, so no other case is held to its message. */
export function hasLongPathToBadKey({ hex }: Damaged): boolean {
  return /^(.{8}036100){8,16}.{8}1062ff00/.test(hex);
}

/**
 * No wording is prescribed, so this matches only what no author would write: one more segment that is empty, or is
 * neither that key nor text. PHP and JavaScript read it alike.
 */
export const STRAY_SEGMENT = String.raw`((?:a\.){8,})(?![ab])(['"]|\S*[^ -~])`;
