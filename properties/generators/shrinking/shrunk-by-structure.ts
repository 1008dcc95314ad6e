import { Arbitrary, Stream, Value as Generated, type Random } from 'fast-check';
import type { Case } from '../../cases/case.js';
import { simplerCases } from './simpler-cases.js';

/**
 * The same cases. One of them shrinks to any simpler case that `cases` could have generated, where `oneof` would keep it
 * within the generator that drew it.
 */
export class ShrunkByStructure extends Arbitrary<Case> {
  constructor(private readonly cases: Arbitrary<Case>) {
    super();
  }

  generate(random: Random): Generated<Case> {
    return this.cases.generate(random, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Case {
    return this.cases.canShrinkWithoutContext(value);
  }

  shrink(testCase: Case, context: unknown): Stream<Generated<Case>> {
    // After `chain`, or a `map` that can't be undone, only the choices that built a case say what else could be built.
    if (!this.canShrinkWithoutContext(testCase)) return this.cases.shrink(testCase, context);
    return new Stream(simplerCases(testCase))
      .filter((simpler) => this.canShrinkWithoutContext(simpler))
      .map((simpler) => new Generated(simpler, undefined));
  }
}
