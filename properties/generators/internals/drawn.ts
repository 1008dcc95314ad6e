import { Arbitrary, Stream, Value as Generated, type Random } from 'fast-check';
import { Dice } from './dice.js';

/**
 * An arbitrary from a function that draws and a function that simplifies. Combinators shrink a tree only along
 * the choices that built it; a failing case here must also lose its ancestors, and its field paths with them.
 */
export function drawn<T>(
  draw: (dice: Dice) => T,
  simpler: (value: T) => IterableIterator<T> = (): IterableIterator<T> => [].values(),
): Arbitrary<T> {
  return new Drawn(draw, simpler);
}

class Drawn<T> extends Arbitrary<T> {
  constructor(
    private readonly draw: (dice: Dice) => T,
    private readonly simpler: (value: T) => IterableIterator<T>,
  ) {
    super();
  }

  generate(random: Random): Generated<T> {
    return new Generated(this.draw(new Dice(random)), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is T {
    return false;
  }

  shrink(value: T): Stream<Generated<T>> {
    return new Stream(this.simpler(value)).map((simpler) => new Generated(simpler, undefined));
  }
}
