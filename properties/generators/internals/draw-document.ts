import { pclassValue } from '../../../vectors/pclass.js';
import type { Entry, ObjectValue, Value } from '../../../vectors/value.js';
import { array, fitsInt32, int, list, NULL, PCLASS, stdClass, string } from '../../../vectors/value.js';
import {
  MISSING,
  NOT_CONCRETE,
  NOT_UNSERIALIZABLE,
  PERSISTABLE,
  RESERVED,
  respellings,
  UNSERIALIZABLE,
} from './class-names.js';
import type { Dice, Weighted } from './dice.js';
import { drawScalar } from './draw-scalar.js';
import { drawCString, drawDistinctKeys, drawKey, drawNearlyPackedKeys, indexKeys } from './draw-text.js';
import { TreeBudget } from './tree-budget.js';

export interface DocumentMix {
  /** The chance that a document has a `__pclass`. */
  readonly pclass?: number;
  /** Allows what no encoder should write: repeated keys, array keys other than 0..n-1, and `self` as a class. */
  readonly irregular?: boolean;
  readonly maxNodes?: number;
}

const PCLASSES: Weighted<(dice: Dice) => Value> = [
  [50, (dice): Value => pclassValue(dice.pick(PERSISTABLE))],
  [5, (dice): Value => pclassValue(dice.pick(respellings(dice.pick(PERSISTABLE))))],
  [12, (dice): Value => pclassValue(dice.pick([...UNSERIALIZABLE, ...NOT_UNSERIALIZABLE, 'stdClass']))],
  [4, (dice): Value => pclassValue(dice.pick(NOT_CONCRETE))],
  [
    9,
    (dice): Value =>
      pclassValue(dice.pick([...MISSING, '', 'array', 'object', 'OurClass\0', 'OurClass\udcff', '\ufeffOurClass'])),
  ],
  [7, (dice): Value => pclassValue(dice.pick(PERSISTABLE), dice.pick([0, 0, 2, 8, 0x44, 0x50, 0x7f, 0x81, 0xff]))],
  [
    7,
    (dice): Value => dice.pick([string('OurClass'), string('OurClass'), NULL, int(1), list([pclassValue('OurClass')])]),
  ],
];

export function drawPclass(dice: Dice): Value {
  return dice.weighted(PCLASSES)(dice);
}

/** A valid BSON document, as a tree. */
export function drawDocument(dice: Dice, mix: DocumentMix = {}): ObjectValue {
  return new DocumentDrawer(dice, mix).document(true);
}

class DocumentDrawer {
  readonly #budget: TreeBudget;

  constructor(
    private readonly dice: Dice,
    private readonly mix: DocumentMix,
  ) {
    this.#budget = new TreeBudget(dice, mix.maxNodes);
  }

  document(isRoot = false): ObjectValue {
    const { dice, mix } = this;
    const entries = this.#entries(this.#keys(this.#budget.width(isRoot)));
    const insert = (entry: Entry): unknown => entries.splice(dice.int(0, entries.length), 0, entry);
    if (dice.chance(mix.pclass ?? 0)) {
      insert([
        dice.chance(0.96) ? PCLASS : dice.pick(['__PCLASS', '_pclass', '__pclass2', 'a__pclass']),
        mix.irregular && dice.chance(0.01) ? pclassValue(dice.pick(RESERVED)) : drawPclass(dice),
      ]);
    }
    if (mix.irregular && entries.length > 0 && dice.chance(0.07)) {
      const [key] = dice.pick(entries);
      insert([key, key === PCLASS ? drawPclass(dice) : this.#value(true)]);
    }
    return stdClass(entries);
  }

  #keys(count: number): string[] {
    const { dice } = this;
    if (dice.chance(0.85)) return drawDistinctKeys(dice, count);
    if (dice.chance(0.1)) return ['$ref', '$id', '$db', 'a'].slice(0, Math.max(count, 2));
    return dice.chance(0.6) ? indexKeys(count) : drawNearlyPackedKeys(dice, count);
  }

  #entries(keys: readonly string[]): Entry[] {
    const entries: Entry[] = this.#budget.fill(keys, (mayBranch) => this.#value(mayBranch));
    // Drivers take this for a DBRef only when $ref is a string.
    return keys[0] === '$ref' ? entries.with(0, ['$ref', string('things')]) : entries;
  }

  #value(mayBranch: boolean): Value {
    const { dice } = this;
    if (!mayBranch || !this.#budget.branches()) return drawWireScalar(dice);
    if (dice.chance(0.02)) return drawCodeWithScope(dice);
    return dice.chance(0.55) ? this.document() : this.#array();
  }

  #array(): Value {
    const { dice, mix } = this;
    const count = this.#budget.width();
    if (!mix.irregular || dice.chance(0.93)) return array(this.#entries(indexKeys(count)));
    const keys = dice.chance(0.5)
      ? drawNearlyPackedKeys(dice, count)
      : dice.times(count, () => dice.pick(['0', '', drawKey(dice)]));
    const entries = this.#entries(keys);
    return array(dice.chance(mix.pclass ?? 0) ? [...entries, [PCLASS, pclassValue('OurClass')]] : entries);
  }
}

export function drawWireScalar(dice: Dice): Value {
  const scalar = drawScalar(dice);
  return scalar.kind === 'int' && !fitsInt32(scalar.value) ? { kind: 'int64', value: scalar.value } : scalar;
}

export function drawCodeWithScope(dice: Dice): Value {
  const variable = (): Value =>
    dice.pick([NULL, int(dice.int(0, 9)), string('v'), stdClass([['a', NULL]]), list([int(1)])]);
  const scope = stdClass(drawDistinctKeys(dice, dice.int(0, 3)).map((name) => [name, variable()]));
  return { kind: 'code', code: drawCString(dice), scope };
}
