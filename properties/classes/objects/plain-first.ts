import { Arbitrary, Stream, Value, type Random } from 'fast-check';

/**
 * Shrinks to each of some plain values before it shrinks as the arbitrary does. So a counterexample is `0.125` or
 * `'foo\bar'` on every seed, and not the nearest odd value that fast-check's own shrinking comes to.
 */
export class PlainFirst<T> extends Arbitrary<T> {
  constructor(
    private readonly arbitrary: Arbitrary<T>,
    private readonly plain: readonly T[],
  ) {
    super();
  }

  generate(random: Random, biasFactor: number | undefined): Value<T> {
    return this.arbitrary.generate(random, biasFactor);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return this.plain.includes(value as T);
  }

  shrink(value: T, context: unknown): Stream<Value<T>> {
    const at = this.plain.indexOf(value);
    const plainer = Stream.of(
      ...this.plain.slice(0, at < 0 ? undefined : at).map((each) => new Value(each, undefined)),
    );
    return at < 0 ? plainer.join(this.arbitrary.shrink(value, context)) : plainer;
  }
}
