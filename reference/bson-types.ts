import type { ObjectId } from 'bson';
import { InvalidArgumentException } from './exceptions.js';
import { forDriverOnly, guardAgainstWriters, refuseForeignWriter } from './foreign.js';
import { fitsInt64, phpInt } from './php-int.js';

// The types that `bson` lacks: its Date stops short of 64 bits, and it drops the deprecated two.

export class UTCDateTime {
  readonly milliseconds: bigint;

  constructor(time: Date | number | bigint) {
    const count = time.valueOf();
    const isValid = Number.isInteger(Number(count)) && fitsInt64(BigInt(count));
    if (!isValid) throw new InvalidArgumentException(`A UTCDateTime is a 64-bit count of milliseconds, not ${count}`);
    this.milliseconds = BigInt(count);
  }

  /** An invalid Date for times beyond JavaScript's range. */
  toDate(): Date {
    return new Date(Number(this.milliseconds));
  }

  toJSON(): string {
    return this.toDate().toJSON() ?? String(this.milliseconds);
  }

  toString(): string {
    return this.toJSON();
  }

  /** It compares and subtracts as a Date does. `+` would make text of it. */
  [Symbol.toPrimitive](hint: string): string | number | bigint {
    if (hint === 'default') throw new TypeError('A UTCDateTime cannot be added to: use its milliseconds, or toDate()');
    return hint === 'string' ? this.toJSON() : phpInt(this.milliseconds);
  }

  toBSON(): Date {
    const date = this.toDate();
    return Number.isNaN(date.getTime()) ? refuseForeignWriter('A date beyond the range of Date') : date;
  }
}

export class DBPointer {
  constructor(
    readonly ref: string,
    readonly id: ObjectId,
  ) {}
}

export class Undefined {}

forDriverOnly(UTCDateTime.prototype);
for (const { name, prototype } of [UTCDateTime, DBPointer, Undefined]) guardAgainstWriters(prototype, `A ${name}`);
