import { InputError, suggestion } from '../../../vectors/input-error.js';
import { someValue, transform, type Value } from '../../../vectors/value.js';
import { treeOf, type Case } from '../../cases/case.js';
import { LEAF_KINDS, type LeafKind } from '../options.js';
import type { Dice } from './dice.js';
import { drawWireScalar } from './draw-document.js';
import { drawLeaf } from './draw-value.js';

/** The rarest kind is drawn once in 200 times. */
const MAX_DRAWS = 10_000;

/** Keeps cases to the kinds of leaf that the option `leaves` allows. It leaves type maps alone. */
export class Leaves {
  readonly #unwanted: ReadonlySet<string>;

  constructor(private readonly wanted: readonly LeafKind[] = LEAF_KINDS) {
    const unknown = wanted.find((kind) => !LEAF_KINDS.includes(kind));
    if (unknown !== undefined)
      throw new InputError(`leaves: there is no kind ${JSON.stringify(unknown)}. ${suggestion(unknown, LEAF_KINDS)}`);
    if (wanted.length === 0) throw new InputError('leaves: give at least one kind, such as "null"');
    this.#unwanted = new Set(LEAF_KINDS.filter((kind) => !wanted.includes(kind)));
  }

  allow(testCase: Case): boolean {
    return this.#unwanted.size === 0 || !this.#holdsUnwanted(treeOf(testCase));
  }

  /** The case with a new leaf in the place of each unwanted one. */
  replaceIn(testCase: Case, dice: Dice): Case {
    if (this.allow(testCase)) return testCase;
    const draw = (): Value => (testCase.op === 'encode' ? drawLeaf(dice, true) : drawWireScalar(dice));
    const replace = <T extends Value>(tree: T): T =>
      transform(tree, (value) => (this.#holdsUnwanted(value) ? this.#firstWanted(draw) : value)) as T;
    return testCase.op === 'encode'
      ? { ...testCase, value: replace(testCase.value) }
      : { ...testCase, document: replace(testCase.document) };
  }

  #holdsUnwanted(value: Value): boolean {
    return someValue(value, ({ kind }) => this.#unwanted.has(kind));
  }

  #firstWanted(draw: () => Value): Value {
    for (let count = 0; count < MAX_DRAWS; count++) {
      const leaf = draw();
      if (!this.#holdsUnwanted(leaf)) return leaf;
    }
    throw new InputError(`leaves: this generator makes no ${this.wanted.join(' or ')}`);
  }
}
