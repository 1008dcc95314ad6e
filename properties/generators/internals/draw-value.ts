import { bsonHex } from '../../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES, isPublic } from '../../../vectors/class-table.js';
import type { ArrayValue, Container, Entry, ObjectValue, Value } from '../../../vectors/value.js';
import { array, list, objectOf, PCLASS, stdClass, valuesOf, withEntries } from '../../../vectors/value.js';
import { ENUM_CASES, PERSISTABLE, PLAIN, SERIALIZABLE } from './class-names.js';
import type { Dice, Weighted } from './dice.js';
import { drawCodeWithScope, drawDocument, drawPclass } from './draw-document.js';
import { drawScalar } from './draw-scalar.js';
import { drawDistinctKeys, drawNearlyPackedKeys, indexKeys } from './draw-text.js';
import { TreeBudget } from './tree-budget.js';

export type Shape = 'packed' | 'nearlyPacked' | 'associative' | 'stdClass' | 'plain' | 'serializable' | 'persistable';

export interface ValueMix {
  readonly shapes: Weighted<Shape>;
  /** Allows what doesn't come back as it went: raw BSON, and data with a `__pclass` of its own. */
  readonly opaque?: boolean;
  readonly maxNodes?: number;
}

export const ARRAYS: Weighted<Shape> = [
  [4, 'packed'],
  [4, 'nearlyPacked'],
  [2, 'associative'],
  [1, 'stdClass'],
];
export const HOOKS: Weighted<Shape> = [
  [3, 'packed'],
  [1, 'associative'],
  [1, 'stdClass'],
  [3, 'serializable'],
  [3, 'persistable'],
];
export const EVERYTHING: Weighted<Shape> = [
  ...ARRAYS,
  [1, 'stdClass'],
  [2, 'plain'],
  [3, 'serializable'],
  [3, 'persistable'],
];

const HOOK_DATA: Weighted<Shape> = [
  [3, 'packed'],
  [2, 'nearlyPacked'],
  [4, 'associative'],
  [2, 'stdClass'],
];

/** An array or object that can be encoded. */
export function drawValue(dice: Dice, mix: ValueMix, rootShape = dice.weighted(mix.shapes)): Container {
  return new ValueDrawer(dice, mix).container(rootShape, true);
}

export function drawLeaf(dice: Dice, mayBeRaw = false): Value {
  if (dice.chance(0.95)) return drawScalar(dice);
  if (dice.chance(0.2)) return drawCodeWithScope(dice);
  if (mayBeRaw && dice.chance(0.5)) return drawRaw(dice, dice.pick(['document', 'packedArray']));
  return { kind: 'enum', ...dice.pick(ENUM_CASES) };
}

function drawRaw(dice: Dice, kind: 'document' | 'packedArray'): Value {
  const content = drawDocument(dice, { pclass: 0.3, irregular: true, maxNodes: 4 });
  return { kind, hex: bsonHex(kind === 'document' ? content : list(valuesOf(content))) };
}

class ValueDrawer {
  readonly #budget: TreeBudget;

  constructor(
    private readonly dice: Dice,
    private readonly mix: ValueMix,
  ) {
    this.#budget = new TreeBudget(dice, mix.maxNodes);
  }

  container(shape: Shape, isRoot = false): Container {
    const { dice } = this;
    if (shape === 'plain') return this.#plain(dice.pick(PLAIN));
    if (shape === 'serializable') return this.#hooked(dice.pick(SERIALIZABLE), isRoot);
    if (shape === 'persistable') return this.#hooked(dice.pick(PERSISTABLE), isRoot);
    const count = this.#budget.width(isRoot);
    if (shape === 'packed') return this.#packed(count);
    if (shape === 'nearlyPacked') return array(this.#entries(drawNearlyPackedKeys(dice, count)));
    if (shape === 'associative') return array(this.#withPclass(this.#entries(drawDistinctKeys(dice, count)), 0.04));
    const keys = dice.chance(0.25) ? indexKeys(count) : drawDistinctKeys(dice, count);
    return stdClass(this.#withPclass(this.#entries(keys), 0.04));
  }

  #value(mayBranch: boolean): Value {
    const { dice, mix } = this;
    if (mayBranch && this.#budget.branches()) return this.container(dice.weighted(mix.shapes));
    return drawLeaf(dice, mix.opaque);
  }

  #entries(keys: readonly string[]): Entry[] {
    return this.#budget.fill(keys, (mayBranch) => this.#value(mayBranch));
  }

  /** Now and then with one element twice, which a careless guard takes for a cycle. */
  #packed(count: number): ArrayValue {
    const packed = array(this.#entries(indexKeys(count)));
    const repeated = count > 0 && this.dice.chance(0.1) ? this.dice.pick(packed.entries)[1] : undefined;
    if (!repeated) return packed;
    const twin = repeated.kind === 'object' && this.dice.chance(0.5) ? { ...repeated, shared: true } : repeated;
    const values = valuesOf(packed).map((value) => (value === repeated ? twin : value));
    return list([...values, this.dice.chance(0.7) ? twin : list([twin])]);
  }

  #withPclass(entries: readonly Entry[], chance: number): readonly Entry[] {
    const { dice } = this;
    if (!this.mix.opaque || !dice.chance(chance) || entries.some(([key]) => key === PCLASS)) return entries;
    return entries.toSpliced(dice.int(0, entries.length), 0, [PCLASS, drawPclass(dice)]);
  }

  #plain(className: string): ObjectValue {
    const { dice } = this;
    const info = BUILT_IN_CLASSES.get(className);
    const declared = [...info.properties.keys()].filter(() => dice.chance(0.7));
    const count = info.properties.size === 0 ? this.#budget.width() : dice.pick([0, 0, 1]);
    const dynamic = dice.chance(0.2) ? indexKeys(count) : drawDistinctKeys(dice, count);
    const names = [...declared, ...dynamic.filter((name) => !info.properties.has(name))];
    const entries = names.map((name): Entry => {
      if (name === PCLASS) return [name, this.mix.opaque ? drawPclass(dice) : { kind: 'null' }];
      return [name, isPublic(info, name) ? this.#value(true) : this.#unseen()];
    });
    return objectOf(className, entries);
  }

  /** For a property that is never written, so that even what can't be encoded is harmless. */
  #unseen(): Value {
    const { dice } = this;
    if (dice.chance(0.9)) return drawScalar(dice);
    return dice.pick<Value>([
      { kind: 'ancestor', levels: 0 },
      { kind: 'resource' },
      { kind: 'string', value: '\udcff' },
    ]);
  }

  #hooked(className: string, isRoot: boolean): ObjectValue {
    const { dice } = this;
    const isPersistable = BUILT_IN_CLASSES.implements(className, 'Persistable');
    const declared = [...BUILT_IN_CLASSES.get(className).properties.keys()];
    const names = declared.length > 0 || dice.chance(0.9) ? declared : ['a'];
    const data = this.#hookData(isPersistable, isRoot);
    const properties = names.map((name): Entry => [name, this.#unseen()]);
    return objectOf(className, properties, data);
  }

  #hookData(isPersistable: boolean, isRoot: boolean): Value {
    const { dice } = this;
    if (this.mix.opaque && dice.chance(0.05))
      return drawRaw(dice, isPersistable || dice.chance(0.5) ? 'document' : 'packedArray');
    if (dice.chance(0.03)) return this.#plain(dice.pick(['SuiteBag', 'SuiteGuardedBag']));
    const data = this.container(dice.weighted(HOOK_DATA), isRoot);
    return withEntries(data, this.#withPclass(data.entries, 0.1));
  }
}
