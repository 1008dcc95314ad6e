import { Arbitrary, Value as Generated, Stream, type Random } from 'fast-check';
import { Dice } from './dice.js';

/**
 * An arbitrary from a function that draws and a function that simplifies. Combinators shrink a tree only along
 * the choices that built it; a failing case here must also lose its ancestors, and its field paths with them.
 */
export function drawn<T>(
  draw: (dice: Dice) => T,
  simpler: (value: T) => IterableIterator<T> = (): IterableIterator<T> => [].values(),
  isOne: (value: unknown) => boolean = (): boolean => false,
): Arbitrary<T> {
  return new Drawn(draw, simpler, isOne);
}

class Drawn<T> extends Arbitrary<T> {
  constructor(
    private readonly draw: (dice: Dice) => T,
    private readonly simpler: (value: T) => IterableIterator<T>,
    private readonly isOne: (value: unknown) => boolean,
  ) {
    super();
  }

  generate(random: Random): Generated<T> {
    return new Generated(this.draw(new Dice(random)), undefined);
  }

  /** fast-check asks this of an `example`, which it then shrinks like any other value. */
  canShrinkWithoutContext(value: unknown): value is T {
    return this.isOne(value);
  }

  shrink(value: T): Stream<Generated<T>> {
    return new Stream(this.simpler(value)).map((simpler) => new Generated(simpler, undefined));
  }
}
