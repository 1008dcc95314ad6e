import type { Random } from 'fast-check';

export type Weighted<T> = readonly (readonly [weight: number, choice: T])[];

/** Choices drawn from fast-check's source of randomness. */
export class Dice {
  constructor(readonly random: Random) {}

  /** Both bounds included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.#fraction() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.#fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)] as T;
  }

  weighted<T>(choices: Weighted<T>): T {
    let roll = this.#fraction() * choices.reduce((total, choice) => total + choice[0], 0);
    for (const choice of choices) if ((roll -= choice[0]) < 0) return choice[1];
    throw new RangeError('No choice has any weight');
  }

  times<T>(count: number, draw: (index: number) => T): T[] {
    const drawn: T[] = [];
    for (let index = 0; index < count; index++) drawn.push(draw(index));
    return drawn;
  }

  hex(byteCount: number): string {
    return Buffer.from(this.times(byteCount, () => this.int(0, 255))).toString('hex');
  }

  /** Signed, with every magnitude about as likely as every other. */
  bigint(bits: number): bigint {
    const word = (): bigint => BigInt(this.int(0, 0xffffffff));
    return BigInt.asIntN(this.int(1, bits), (word() << 32n) | word());
  }

  #fraction(): number {
    return (this.random.nextInt(-0x80000000, 0x7fffffff) >>> 0) / 2 ** 32;
  }
}
