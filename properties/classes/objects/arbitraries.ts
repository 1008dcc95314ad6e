import { array, constant, constantFrom, oneof, tuple, uniqueArray, type Arbitrary } from 'fast-check';
import { phpKey } from '../../show/php-literals.js';
import type { Unwritten } from '../documents/writer.js';
import { Unusable, orUnusable } from '../unusable.js';
import type { Operation, Parameter } from '../source/operations.js';
import { PhpClass } from '../source/php-class.js';
import { isNullable, type Field, type PhpType } from '../source/php-type.js';
import { choicesOf, keysOf, type Choice } from './choices.js';
import { untilItBreaks, type WhyUnwritten } from './find-accepted.js';
import { Gaps } from './gaps.js';
import { PlainFirst } from './plain-first.js';
import type { Pool } from './pool.js';
import { reachOf } from './reach.js';
import { hasGuess, isEmpty, listLiteral, withArgument, withCall } from './recipe.js';
import type { ArrayLiteral, RecipeCall, Expression, Literal, PhpCode, Recipe } from './recipe.js';
import type { Specimens } from './specimens.js';
import { MAX_DEPTH, sequencesOf, type Arguments, type Values } from './sequences.js';
import { lacksSetter, smallestOf } from './smallest.js';

const MAX_ELEMENTS = 3;
const FALSY = ['null', '0', '0.0', "''", "'0'"];

export interface Objects {
  readonly arbitrary: Arbitrary<Recipe>;
  readonly gaps: Gaps;
  readonly specimens: Specimens;
}

/** The objects of a class, at some depth inside the one that is checked. */
type Recipes = (depth: number) => Arbitrary<Recipe>;

/** Values, and the plainest of them, to which the others shrink. */
type Alternative = Values & { readonly plain: readonly Expression[] };

/** One place in a recipe that is otherwise accepted. */
interface RecipeSlot<T = Expression> {
  readonly whyUnwritten: WhyUnwritten<T>;
  /** The class that is checked, and the classes that it writes between it and this place. */
  readonly within: readonly PhpClass[];
  /** The property of the checked class that this place lies in. */
  readonly property?: string;
  readonly gaps: Gaps;
  /** The objects that were found for the checked class's parts, by their first specimen. */
  readonly parts: Map<Recipe, Recipes>;
}

/**
 * Turns declared types into arbitraries. It first tries a few values in each place, and draws those that the class
 * accepts there and their like, so that few objects are refused however much a class validates.
 */
export class Arbitraries {
  /** Those that are checked by themselves. Undefined while it is being worked out. */
  readonly #ofClasses = new Map<PhpClass, { recipes: Recipes; gaps: Gaps } | Unusable | undefined>();

  constructor(private readonly specimens: Specimens) {}

  /** For a class that has hooks, or that this codec writes. */
  async objectsOf(phpClass: PhpClass, codec?: PhpCode): Promise<Objects | Unusable> {
    if (!codec) await this.#explore(phpClass);
    const found = (!codec && this.#ofClasses.get(phpClass)) || (await this.#explored(phpClass, codec));
    return found instanceof Unusable
      ? found
      : { arbitrary: found.recipes(0), gaps: found.gaps, specimens: this.specimens };
  }

  /** The classes with hooks that were met so far, and of which some object can't be written. */
  get unwritableClasses(): string[] {
    const withSome = [...this.#ofClasses].filter(([, each]) => each && 'gaps' in each && each.gaps.unwritable.size > 0);
    return [...withSome.map(([{ name }]) => name), ...this.specimens.unwritableClasses];
  }

  async #explore(phpClass: PhpClass): Promise<void> {
    if (this.#ofClasses.has(phpClass)) return;
    this.#ofClasses.set(phpClass, undefined);
    this.#ofClasses.set(phpClass, await this.#explored(phpClass));
  }

  #explored(phpClass: PhpClass, codec?: PhpCode): Promise<{ recipes: Recipes; gaps: Gaps } | Unusable> {
    return orUnusable(async () => {
      const { specimens } = this;
      const whyUnwritten = specimens.whyUnwrittenFor(phpClass, codec);
      const found = codec
        ? [await smallestOf(phpClass, phpClass.makers, whyUnwritten, specimens)]
        : await specimens.ofClass(phpClass);
      if (found instanceof Unusable) throw found;
      const slot = { whyUnwritten, within: [phpClass], gaps: new Gaps(), parts: new Map() };
      return { recipes: await this.#around(found[0] as Recipe, phpClass, slot), gaps: slot.gaps };
    });
  }

  /** Recipes with any of the class's makers and steps that this place accepts. The gaps say why it does not accept the others. */
  async #around(first: Recipe, phpClass: PhpClass, slot: RecipeSlot<Recipe>): Promise<Recipes> {
    const reach = await reachOf(phpClass, first, slot.whyUnwritten, this.specimens);
    for (const operation of phpClass.forbidden) slot.gaps.noteForbidden(phpClass, operation);
    for (const [operation, why] of reach.missed) {
      if (why instanceof Unusable || why.isRefusal) slot.gaps.noteUncalled(phpClass, operation, why);
      else this.#noteUnwritable(why, why.recipe, operation.sets[0], slot);
    }
    for (const at of first.calls.keys()) if (at > 0) await this.#noteAwaited(first, at, slot);
    const argumentsOf = new Map<Operation, Arguments>();
    for (const [operation, context] of reach.reached) {
      const at = context.calls.findLastIndex((call) => call.operation === operation);
      const args = [];
      for (const index of operation.parameters.keys()) args.push(await this.#argument(context, at, index, slot));
      argumentsOf.set(operation, args);
    }
    const byDepth: Arbitrary<Recipe>[] = [];
    return (depth) =>
      depth > MAX_DEPTH ? constant(first) : (byDepth[depth] ??= sequencesOf(reach, argumentsOf, depth));
  }

  async #argument(context: Recipe, at: number, index: number, outer: RecipeSlot<Recipe>): Promise<Arguments[number]> {
    const { operation, args } = context.calls[at] as RecipeCall;
    const parameter = operation.parameters[index] as Parameter;
    const slot = { ...outer, property: propertyOf(parameter.property, outer) };
    const refused = new Map<Expression | undefined, Unwritten>();
    const filled: Expression[] = [];
    const whyUnwritten = untilItBreaks(async (value: Expression | undefined) => {
      const unwritten = await outer.whyUnwritten(withArgument(context, at, index, value));
      if (unwritten) refused.set(value, unwritten);
      else if (value && !isEmpty(value)) filled.push(value);
      return unwritten;
    });
    const given = parameter.isService ? undefined : await this.#valuesOf(parameter.type, { ...slot, whyUnwritten });
    const mayOmit = parameter.isOptional && !(await whyUnwritten(undefined));
    const unusables: Unusable[] = [];
    if (filled.length === 0) await this.specimens.of(parameter.type, unusables);
    const phpClass = slot.within.at(-1) as PhpClass;
    for (const [value, unwritten] of refused) {
      // Where some values work, a guess that does not was only wrong, and a part without its setter only unfinished.
      if (filled.length === 0 || !(lacksSetter(value, this.specimens.application) || (value && hasGuess(value))))
        this.#noteUnwritable(unwritten, value, parameter.property, slot);
    }
    slot.gaps.noteParameter(phpClass, operation, parameter, { filled, refused, unusable: unusables[0] });
    if (!given) return { draw: () => constant(args[index]), objects: 0 };
    if (!mayOmit) return given;
    const draw = (depth: number): Arbitrary<Expression | undefined> =>
      oneof({ withCrossShrink: true }, constant(undefined), { arbitrary: given.draw(depth), weight: 3 });
    return { ...given, draw, empty: { value: undefined } };
  }

  /** Undefined if the slot accepts no value of the type. */
  async #valuesOf(type: PhpType, slot: RecipeSlot): Promise<Alternative | undefined> {
    const usual: Literal[] = [];
    const others: Alternative[] = [];
    const plain: Expression[] = [];
    for (const choice of await choicesOf(type, this.specimens.application)) {
      if ('specimens' in choice) {
        const accepted = await choice.valuesFor(async (value) => !(await slot.whyUnwritten(value)));
        usual.push(...accepted.usual);
        plain.push(...(accepted.plain ?? []));
        others.push(...(accepted.more ?? []).map((arbitrary) => ({ draw: () => arbitrary, objects: 0, plain: [] })));
      } else {
        const values = await this.#valuesWithParts(choice, slot);
        if (values) others.push(values);
      }
    }
    if (usual.length + others.length === 0) return undefined;
    // Most bugs need a value that PHP takes for false, so those get more than their share.
    const falsy = usual.filter(({ code }) => FALSY.includes(code));
    const plainest = [...usual, ...plain, ...others.flatMap((each) => each.plain)];
    const draw = (depth: number): Arbitrary<Expression> => {
      const weighted = [
        ...falsy.map((each) => ({ arbitrary: constant(each), weight: 1 })),
        ...(usual.length > falsy.length ? [{ arbitrary: constantFrom(...usual), weight: 6 }] : []),
        ...others.map((each) => ({ arbitrary: each.draw(depth), weight: 2 })),
      ];
      return new PlainFirst(oneof(...weighted), plainest);
    };
    const none = usual.find(({ code }) => code === 'null');
    const empty = none ? { value: none } : others.find((each) => each.empty)?.empty;
    return { draw, objects: Math.max(0, ...others.map(({ objects }) => objects)), empty, plain: plainest };
  }

  async #valuesWithParts(choice: Exclude<Choice, Pool>, slot: RecipeSlot): Promise<Alternative | undefined> {
    if (choice instanceof Unusable) return undefined;
    if (choice instanceof PhpClass) return this.#objectsIn(choice, slot);
    if (choice.kind === 'shape') return this.#shapes(choice.fields, slot);
    const keys = choice.kind === 'map' ? await keysOf(choice.key, this.specimens.application) : [undefined];
    const values = await this.#valuesOf(choice.kind === 'map' ? choice.value : choice.element, {
      ...slot,
      whyUnwritten: (each) => slot.whyUnwritten({ kind: 'array', entries: [{ key: keys[0], value: each }] }),
    });
    const none = listLiteral([]);
    const empty = choice.mayBeEmpty && !(await slot.whyUnwritten(none)) ? { value: none } : undefined;
    if (!values) return empty && { draw: () => constant(none), objects: 0, plain: [] };
    const lengths = { minLength: Number(!empty), maxLength: MAX_ELEMENTS, size: 'max' } as const;
    const draw = (depth: number): Arbitrary<Expression> => {
      if (choice.kind === 'list') return array(values.draw(depth), lengths).map(listLiteral);
      const entry = tuple(constantFrom(...keys), values.draw(depth)).map(([key, value]) => ({ key, value }));
      return uniqueArray(entry, { ...lengths, selector: ({ key }) => key }).map((entries) => ({
        kind: 'array',
        entries,
      }));
    };
    return { draw, objects: values.objects * 2, empty, plain: [] };
  }

  async #shapes(fields: readonly Field[], slot: RecipeSlot): Promise<Alternative | undefined> {
    const specimen = await firstAccepted(await this.specimens.of([{ kind: 'shape', fields }]), slot);
    const { entries = [] } = specimen?.kind === 'array' ? specimen : {};
    const columns: Values<ArrayLiteral['entries']>[] = [];
    for (const [index, entry] of entries.entries()) {
      const { type, isOptional } = fields.find(({ key }) => phpKey(key) === entry.key) as Field;
      const values = await this.#valuesOf(type, {
        ...slot,
        whyUnwritten: (value) =>
          slot.whyUnwritten({ kind: 'array', entries: entries.with(index, { ...entry, value }) }),
      });
      const draw = (depth: number): Arbitrary<ArrayLiteral['entries']> => {
        const column = (values?.draw(depth) ?? constant(entry.value)).map((value) => ({ ...entry, value }));
        return array(column, { minLength: Number(!isOptional), maxLength: 1, size: 'max' });
      };
      columns.push({ draw, objects: values?.objects ?? 0 });
    }
    const draw = (depth: number): Arbitrary<Expression> =>
      tuple(...columns.map((column) => column.draw(depth))).map((drawn) => ({ kind: 'array', entries: drawn.flat() }));
    return specimen && { draw, objects: columns.reduce((sum, { objects }) => sum + objects, 0), plain: [] };
  }

  async #objectsIn(phpClass: PhpClass, slot: RecipeSlot): Promise<Alternative | undefined> {
    const specimens = await this.specimens.ofClass(phpClass);
    const specimen = specimens instanceof Unusable ? undefined : await firstAccepted(specimens, slot);
    if (!specimen) return undefined;
    const { within, parts } = slot;
    if (phpClass.isCheckedByItself) await this.#explore(phpClass);
    // Each place of the checked class may accept other objects. Further in, one search serves for all places.
    else if (within.length === 1 || (!parts.has(specimen) && !within.includes(phpClass) && within.length <= MAX_DEPTH))
      parts.set(specimen, await this.#around(specimen, phpClass, { ...slot, within: [...within, phpClass] }));
    const ofPart = parts.get(specimen);
    const draw = (depth: number): Arbitrary<Expression> => {
      // By now, even a class that was under way is done.
      const found = this.#ofClasses.get(phpClass);
      const recipes = ofPart ?? (found instanceof Unusable ? undefined : found?.recipes);
      return recipes?.(depth + 1) ?? constant(specimen);
    };
    return { draw, objects: 1, plain: [specimen] };
  }

  #noteUnwritable(
    unwritten: Unwritten,
    part: Expression | undefined,
    property: string | undefined,
    slot: Omit<RecipeSlot, 'whyUnwritten'>,
  ): void {
    const lacks = lacksSetter(part, this.specimens.application);
    slot.gaps.noteUnwritable({ unwritten, property: propertyOf(property, slot), lacksSetter: lacks });
  }

  /** For a step that the smallest object has. */
  async #noteAwaited(smallest: Recipe, at: number, slot: RecipeSlot<Recipe>): Promise<void> {
    const without = await slot.whyUnwritten(withCall(smallest, at, undefined));
    if (without?.stage !== 'write') return;
    const [phpClass, { operation }] = [slot.within.at(-1) as PhpClass, smallest.calls[at] as RecipeCall];
    slot.gaps.noteAwaited(phpClass, operation, without);
    // Its type allows the null, so the application may well store such an object.
    const awaited = operation.sets.find((property) => isNullable(phpClass.propertyTypes.get(property) ?? []));
    if (awaited)
      slot.gaps.noteUnwritable({ unwritten: without, property: propertyOf(awaited, slot), lacksSetter: 'needed' });
  }
}

async function firstAccepted<T extends Expression>(values: readonly T[], slot: RecipeSlot): Promise<T | undefined> {
  for (const value of values) if (!(await slot.whyUnwritten(value))) return value;
  return undefined;
}

function propertyOf(
  own: string | undefined,
  { within, property }: Omit<RecipeSlot, 'whyUnwritten'>,
): string | undefined {
  return within.length === 1 ? own : property;
}
