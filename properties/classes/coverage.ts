import { isDeepStrictEqual } from 'node:util';
import { valuesIn, type Value } from '../../vectors/value.js';
import { some } from '../show/counts.js';
import type { Gap } from './objects/gaps.js';
import type { PropertyCoverage } from './report.js';
import { shortName } from './source/declarations.js';
import type { PhpClass } from './source/php-class.js';

/** Which properties came back with at least two values, in a class and in the objects that it holds. */
export class Coverage {
  /** By the class and the property. */
  readonly #firsts = new Map<string, Value>();
  readonly #tested = new Set<string>();
  /** A class that was only ever an argument has nothing to lose. */
  readonly #seen = new Set<string>();

  constructor(private readonly phpClass: PhpClass) {}

  add(read: Value): void {
    for (const part of valuesIn(read)) {
      if (part.kind !== 'object') continue;
      const owner = part === read ? this.phpClass.name : part.className;
      this.#seen.add(owner);
      for (const [property, value] of part.entries) this.#see(`${owner} ${property}`, value);
      if (part.data) this.#see(owner, part.data);
    }
  }

  /**
   * `shortfall` is set if a method that could not be called sets a property that is not tested. `notes` name the other
   * such methods, whose states were not tried either.
   */
  summary(gaps: readonly Gap[]): { properties: PropertyCoverage; shortfall?: string; notes: string[] } {
    const { phpClass } = this;
    const names = phpClass.comparedProperties;
    const untested = names.filter((name) => !this.#isTested(phpClass, name));
    const uncalled = gaps.filter((gap) => gap.isUncalled && this.#seen.has(gap.phpClass.name));
    const leftBy = (gap: Gap): string[] =>
      gap.properties.filter(
        (name) => gap.phpClass.comparedProperties.includes(name) && !this.#isTested(gap.phpClass, name),
      );
    const fatal = uncalled.find((gap) => leftBy(gap).length > 0);
    const owner = !fatal || fatal.phpClass === phpClass ? '' : `${shortName(fatal.phpClass.name)}::`;
    return {
      properties: {
        tested: names.filter((name) => !untested.includes(name)),
        untested: untested.map((name) => ({ name, why: this.#whyUntested(name, gaps) })),
      },
      shortfall:
        fatal &&
        `No test reaches ${some(leftBy(fatal).map((name) => `${owner}$${name}`))}, since ${fatal.why} ${fatal.advice}, or 'ignore' the property.`,
      notes: [...new Set(uncalled.filter(({ why }) => why !== fatal?.why).map(({ why }) => why))],
    };
  }

  #see(key: string, value: Value): void {
    const first = this.#firsts.get(key);
    if (!first) this.#firsts.set(key, value);
    else if (!this.#tested.has(key) && !isDeepStrictEqual(first, value)) this.#tested.add(key);
  }

  /** A collection's state has its elements in place of the property that keeps them. */
  #isTested({ name }: PhpClass, property: string): boolean {
    const key = `${name} ${property}`;
    return this.#tested.has(this.#firsts.has(key) ? key : name);
  }

  #whyUntested(property: string, gaps: readonly Gap[]): string {
    const { phpClass } = this;
    const gap = gaps.find((each) => each.phpClass === phpClass && each.properties.includes(property));
    if (gap) return `${gap.why} ${gap.advice}.`;
    if ([...phpClass.makers, ...phpClass.steps].some(({ sets }) => sets.includes(property)))
      return "It came back with only one value. If it can have another, give 'examples' that lead there.";
    const queries = phpClass.methodsThatSet(property).map(({ name }) => `${name}()`);
    return queries.length > 0
      ? `Only ${some(queries)} sets it, which is not called. To call it, list it in 'methods'.`
      : 'Nothing that a caller can do seems to give it a second value.';
  }
}
