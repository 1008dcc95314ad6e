import { InvalidArgumentException } from './exceptions.js';

export const DEFAULT_ENCODE_DEPTH = 100;
export const DEFAULT_DECODE_DEPTH = 500;

/** The codec recurses, and this many levels fit in Node's default stack with room to spare. */
export const MAX_DEPTH = 1000;

export const MAX_DOCUMENT_BYTES = 128 * 1024 * 1024;

/** A JavaScript Map holds no more. */
export const MAX_FIELDS = 2 ** 24;

export function depthLimit(requested: number): number {
  if (Number.isInteger(requested) && requested >= 0 && requested <= MAX_DEPTH) return requested;
  throw new InvalidArgumentException(`maxDepth must be a whole number from 0 to ${MAX_DEPTH}, not ${requested}`);
}
