import type { Dice } from './dice.js';

/** Decides the shape of one tree: most are small and bushy, some a deep chain, some hold one long array. */
export class TreeBudget {
  #nodes: number;
  #chain: number;

  constructor(
    private readonly dice: Dice,
    maxNodes = 24,
  ) {
    this.#nodes = Math.min(dice.pick([3, 5, 7, 10, 14, 24]) * Math.max(1, maxNodes / 24), maxNodes);
    this.#chain = dice.chance(0.12) ? Math.min(dice.int(3, dice.chance(0.9) ? 9 : 40), 2 * maxNodes) : 0;
  }

  /** Whether the next value holds others. */
  branches(): boolean {
    if (this.#chain > 0) return this.#chain-- > 0;
    return this.#nodes > 0 && this.dice.chance(0.45);
  }

  /** How many entries the next container has. */
  width(isRoot = false): number {
    const { dice } = this;
    if (this.#chain > 0) return dice.chance(0.75) ? 1 : 2;
    const isLong = this.#nodes > 0 && dice.chance(0.025);
    const usual = isRoot && dice.chance(0.98) ? dice.int(1, 4) : dice.pick([0, 1, 1, 2, 2, 2, 3, 3, 4, 6]);
    const width = isLong ? dice.int(9, dice.chance(0.95) ? 20 : 140) : usual;
    // A long array is charged as a short one, so that its last elements may branch too.
    this.#nodes -= isLong ? 1 : width;
    return width;
  }

  /** Draws one value for each key. In a long container only a few may branch, often the last. */
  fill<T>(keys: readonly string[], draw: (mayBranch: boolean) => T): [string, T][] {
    const isLong = keys.length > 8;
    return keys.map((key, index) => [key, draw(!isLong || index === keys.length - 1 || this.dice.chance(0.1))]);
  }
}
