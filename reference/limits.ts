import { InvalidArgumentException, UnexpectedValueException } from './exceptions.js';

export const DEFAULT_ENCODE_DEPTH = 100;
export const DEFAULT_DECODE_DEPTH = 500;

export const MAX_DOCUMENT_BYTES = 128 * 1024 * 1024;

/** A JavaScript Map holds no more. */
export const MAX_FIELDS = 2 ** 24;

export function depthLimit(requested: number): number {
  if (requested >= 0) return requested;
  throw new InvalidArgumentException(`maxDepth must be 0 or more, not ${requested}`);
}

/** The codec recurses. Under a `maxDepth` that is too high for the stack, running out of it is a refusal too. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof RangeError && cause.message.includes('call stack'))) throw cause;
    throw new UnexpectedValueException('Nesting exceeds the call stack', { cause });
  }
}
