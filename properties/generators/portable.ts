/* eslint-disable @typescript-eslint/no-explicit-any -- each version of fast-check has a type of its own for an iterator */
import type { Arbitrary, IAsyncProperty, Stream, Value } from 'fast-check';

// This package runs on its own fast-check 4, so that it needs only Node 20 and a seed draws the same cases for everyone.
// The user's copy may be 4 or 5. Each can run the other's objects, but they declare `shrink` differently. So it has two
// signatures here: a caller gets the first, and the second lets the compiler accept the object in any version.

/** An arbitrary of any version of fast-check. */
export interface AnyArbitrary<T> {
  generate(random: never, biasFactor: undefined): { readonly value: T };
}

/** An arbitrary that fast-check 4 and 5 both accept. */
export interface PortableArbitrary<T> extends Arbitrary<T> {
  shrink(value: T, context: unknown): Stream<Value<T>>;
  shrink(value: T, context: unknown): any;
  filter<U extends T>(refinement: (value: T) => value is U): PortableArbitrary<U>;
  filter(predicate: (value: T) => boolean): PortableArbitrary<T>;
  map<U>(mapper: (value: T) => U, unmapper?: (possiblyMapped: unknown) => T): PortableArbitrary<U>;
  chain<U>(chainer: (value: T) => AnyArbitrary<U>): PortableArbitrary<U>;
}

/** An asynchronous property that fast-check 4 and 5 both accept. */
export interface PortableProperty<Inputs> extends IAsyncProperty<Inputs> {
  shrink(value: Value<Inputs>): Stream<Value<Inputs>>;
  shrink(value: Value<Inputs>): any;
}
