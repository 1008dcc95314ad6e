import { double, integer, tuple } from 'fast-check';
import { phpFloat } from '../../show/php-literals.js';
import { filtered, type Pool } from './pool.js';
import { literal, type Literal } from './recipe.js';

export const intOf = (value: number): Literal => literal(String(value), 'int');
const floatOf = (value: number): Literal => literal(phpFloat(value), 'float');

/** The last is the smallest that BSON stores in 64 bits. */
const INTS = [1, 0, 2, -1, 12, 100, 1999, 2 ** 31];
const FLOATS = [1.5, 0, 1, -2.25, 19.99, 0.125, 52.520008, 0.1 + 0.2, 1234567.5];
const MAX_DECIMALS = 6;

/** Further numbers are drawn between the smallest and the largest that a place accepts. */
export function intsBetween(min: number, max: number, clues: readonly unknown[] = []): Pool {
  const fitting = (values: readonly unknown[]): number[] =>
    [...new Set(values)]
      .filter((each): each is number => Number.isSafeInteger(each))
      .filter((each) => each >= min && each <= max);
  const usual = fitting([...INTS, min, max]);
  const spare = fitting(clues).filter((each) => !usual.includes(each));
  return {
    specimens: [...usual, ...spare].map(intOf),
    async valuesFor(accepts) {
      const accepted = (values: number[]): Promise<number[]> => filtered(values, (each) => accepts(intOf(each)));
      const found = await accepted(usual);
      const [low, high] = [Math.min(...found), Math.max(...found)];
      const upTo = [Math.min(high, low + 2000), high].filter((each) => each > low);
      return {
        usual: [...found, ...(found.length < usual.length ? await accepted(spare) : [])].map(intOf),
        more: upTo.map((each) => integer({ min: low, max: each }).map(intOf)),
      };
    },
  };
}

export const FLOAT_POOL: Pool = {
  specimens: FLOATS.map(floatOf),
  async valuesFor(accepts) {
    const found = await filtered(FLOATS, (each) => accepts(floatOf(each)));
    const [min, max] = [Math.min(...found), Math.max(...found)];
    if (!found.includes(0.1 + 0.2) || min === max) return { usual: found.map(floatOf) };
    // Most doubles near zero are far smaller than any that an application has.
    const any = double({ min: Math.min(0.001, max), max, noNaN: true });
    const rounded = tuple(double({ min: 1, max: 2, noNaN: true }), integer({ min: 0, max: MAX_DECIMALS })).map(
      ([share, decimals]) => Number((min + (share - 1) * (max - min)).toFixed(decimals)),
    );
    return { usual: found.map(floatOf), more: [any, rounded].map((each) => each.map((value) => floatOf(value + 0))) };
  },
};
