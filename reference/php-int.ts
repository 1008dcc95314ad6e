export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** An int as this codec returns it: a number where that is exact, else a bigint. */
export function phpInt(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** Lets `+` add to a `Long`, where it would join its digits to the other operand as text. */
export function withArithmetic<T extends { toString(): string }>(long: T): T {
  return Object.defineProperty(long, Symbol.toPrimitive, { value: primitiveOfLong, configurable: true });
}

/**
 * The same, and its digits for JSON, as enumerable properties. A deep copy takes them along, and `structuredClone`,
 * which would make a plain object of it, throws.
 */
export function withLastingArithmetic<T extends { toString(): string }>(long: T): T {
  // Assigning is several times as fast as defining, but would leave the one of `withArithmetic` hidden.
  const target = long as T & { [Symbol.toPrimitive]?: unknown; toJSON?: unknown };
  if (Symbol.toPrimitive in target) delete target[Symbol.toPrimitive];
  target[Symbol.toPrimitive] = primitiveOfLong;
  target.toJSON = digitsOfLong;
  return long;
}

function digitsOfLong(this: { toString(): string }): string {
  return this.toString();
}

function primitiveOfLong(this: { toString(): string }, hint: string): string | number | bigint {
  return hint === 'string' ? this.toString() : phpInt(BigInt(this.toString()));
}
