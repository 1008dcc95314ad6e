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
  return Object.defineProperty(long, Symbol.toPrimitive, { value: primitiveOfLong });
}

function primitiveOfLong(this: { toString(): string }, hint: string): string | number | bigint {
  return hint === 'string' ? this.toString() : phpInt(BigInt(this.toString()));
}
