import { Fields, holdsOnlyFields } from './fields.js';

/**
 * An object whose properties keep their order. A JavaScript object moves names such as `"0"` first,
 * and gives `__proto__` a meaning.
 */
export class PhpObject<T = unknown> extends Fields<T> {}

export class StdClass<T = unknown> extends PhpObject<T> {}

holdsOnlyFields(StdClass.prototype);

/** A case of a PHP enum. `value` is absent when the enum is not backed. A subclass may be Serializable. */
export class EnumCase {
  constructor(
    readonly enumName: string,
    readonly name: string,
    readonly value?: string | number | bigint,
  ) {}
}
