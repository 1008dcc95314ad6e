import { checkIsWhole, Fields, holdsOnlyFields, type PhpKey } from './fields.js';
import { forBson, forDriverOnly, forJson } from './foreign.js';
import { fitsInt64 } from './php-int.js';

export type { PhpKey };

/** The int that PHP turns this key into, if any: `"7"` and `"-7"`, but not `"07"`, `"-0"` or one past 64 bits. */
export function integerKey(key: string): bigint | undefined {
  if (!/^(0|-?[1-9]\d{0,18})$/.test(key)) return undefined;
  const integer = BigInt(key);
  return fitsInt64(integer) ? integer : undefined;
}

/** A PHP array: an ordered map. A JavaScript array stands for a packed one. */
export class PhpArray<T = unknown> extends Fields<T> {
  static from<T>(entries: Iterable<readonly [PhpKey, T]>): PhpArray<T> {
    return new PhpArray(entries as Iterable<readonly [string, T]>);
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
forDriverOnly(PhpArray.prototype);
