import { InvalidArgumentException } from './exceptions.js';
import { checkIsWhole, Fields, forBson, forJson, holdsOnlyFields } from './foreign.js';
import { fitsInt64 } from './php-int.js';

export type PhpKey = string | number | bigint;

/** The int that PHP turns this key into, if any: `"7"` and `"-7"`, but not `"07"`, `"-0"` or one past 64 bits. */
export function integerKey(key: string): bigint | undefined {
  if (!/^(0|-?[1-9]\d{0,18})$/.test(key)) return undefined;
  const integer = BigInt(key);
  return fitsInt64(integer) ? integer : undefined;
}

/**
 * A PHP array: an ordered map. PHP makes one key of `7` and `"7"`, so every key is held as its text.
 * A JavaScript array stands for a packed one.
 */
export class PhpArray<T = unknown> extends Fields<T> {
  static from<T>(entries: Iterable<readonly [PhpKey, T]>): PhpArray<T> {
    const array = new PhpArray<T>();
    for (const [key, value] of entries) array.set(key, value);
    return array;
  }

  override get(key: PhpKey): T | undefined {
    return super.get(keyText(key));
  }

  override has(key: PhpKey): boolean {
    return super.has(keyText(key));
  }

  override set(key: PhpKey, value: T): this {
    return super.set(keyText(key), value);
  }

  override delete(key: PhpKey): boolean {
    return super.delete(keyText(key));
  }

  override toJSON(): unknown {
    return this.isPacked() ? forJson([...this.values()]) : super.toJSON();
  }

  override toBSON(): unknown {
    checkIsWhole(this);
    return this.isPacked() ? forBson([...this.values()]) : super.toBSON();
  }

  /** Whether the keys are 0..n-1, in that order. */
  isPacked(): boolean {
    let index = 0;
    for (const key of this.keys()) if (key !== String(index++)) return false;
    return true;
  }
}

holdsOnlyFields(PhpArray.prototype);

function keyText(key: PhpKey): string {
  if (typeof key === 'string') return key;
  if (typeof key === 'bigint' || Number.isSafeInteger(key)) return String(key);
  throw new InvalidArgumentException(`An array key must be a string or an integer, not ${String(key)}`);
}
