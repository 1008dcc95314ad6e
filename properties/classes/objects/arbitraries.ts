import { array, constant, constantFrom, createDepthIdentifier, oneof, tuple, uniqueArray } from 'fast-check';
import type { Arbitrary } from 'fast-check';
import { phpKey } from '../../show/php-literals.js';
import type { Unwritten } from '../documents/writer.js';
import { Obstacle, orObstacle } from '../obstacle.js';
import { hasHooks, shortName } from '../source/declarations.js';
import { PhpClass, type Operation, type Parameter } from '../source/php-class.js';
import { isNullable, type Field, type PhpType } from '../source/php-type.js';
import { findAccepted, type RefusalOf } from './find-accepted.js';
import { Gaps } from './gaps.js';
import type { Pool } from './pools.js';
import { hasGuess, listLiteral, withArgument, withCall } from './recipe.js';
import type { ArrayLiteral, Call, Expression, Recipe } from './recipe.js';
import { withRepeats, type DrawnCall } from './repeats.js';
import { isEmpty, refusalsOf, type Choice, type Samples } from './samples.js';

const MAX_ELEMENTS = 3;
/** Classes without hooks are varied only this deep inside one another. */
const MAX_PLAIN_DEPTH = 3;

/** Mostly an earlier value, and at its smallest the first, whose removal leaves a gap. */
const REPEATS = constantFrom(0, 1, 2, 3, 4, undefined);

export interface Objects {
  readonly arbitrary: Arbitrary<Recipe>;
  readonly gaps: Gaps;
}

/** One place in a recipe that is otherwise accepted. */
interface Slot<T = Expression> {
  readonly refusalOf: RefusalOf<T>;
  /** The class that is checked, and the classes without hooks between it and this place. */
  readonly within: readonly PhpClass[];
  /** The property of the checked class that this place lies in. */
  readonly property?: string;
  readonly gaps: Gaps;
}

/**
 * Turns declared types into arbitraries. It first tries each usual value in each place, and keeps those that the class
 * accepts there, so that few objects are refused however much a class validates.
 */
export class Arbitraries {
  /** Undefined while it is being worked out. */
  readonly #ofHooked = new Map<PhpClass, Objects | Obstacle | undefined>();
  readonly #depth = createDepthIdentifier();

  constructor(private readonly samples: Samples) {}

  /** For a class that has hooks, or that this codec writes. */
  async objectsOf(phpClass: PhpClass, codec?: string): Promise<Objects | Obstacle> {
    const known = codec ? undefined : this.#ofHooked.get(phpClass);
    if (known) return known;
    if (!codec) this.#ofHooked.set(phpClass, undefined);
    const objects = await orObstacle(async () => {
      const attempt = this.samples.attemptFor(phpClass, codec);
      const found = codec ? [await this.samples.smallest(phpClass, attempt)] : await this.samples.ofClass(phpClass);
      if (found instanceof Obstacle) throw found;
      const slot = { refusalOf: refusalsOf(attempt), within: [phpClass], gaps: new Gaps() };
      return {
        arbitrary: await this.#around(found[0] as Recipe, phpClass, slot),
        gaps: slot.gaps,
      };
    });
    if (!codec) this.#ofHooked.set(phpClass, objects);
    return objects;
  }

  /** The classes with hooks that were met so far, and of which some object can't be written. */
  get unwritableClasses(): string[] {
    const withSome = [...this.#ofHooked].filter(([, each]) => each && 'gaps' in each && each.gaps.unwritable.size > 0);
    return [...withSome.map(([{ name }]) => name), ...this.samples.unwritableClasses];
  }

  /** Recipes with the steps of an accepted one, and any of the class's other steps. */
  async #around(smallest: Recipe, phpClass: PhpClass, slot: Slot<Recipe>): Promise<Arbitrary<Recipe>> {
    const operations = [(smallest.calls[0] as Call).operation, ...phpClass.steps];
    const steps: Arbitrary<DrawnCall[]>[] = [];
    for (const operation of phpClass.forbiddenSteps)
      noteForbidden(operation, "--no-sandbox calls only what the setting 'methods' lists", slot);
    for (const operation of operations) {
      const context = await this.#including(operation, smallest, operations, slot);
      if (!context) continue;
      const at = context.calls.findIndex((call) => call.operation === operation);
      // What a class lets one remove depends on what was added, so any value will do.
      const tried =
        operation.verb === 'remove' ? { ...slot, refusalOf: () => Promise.resolve(undefined), gaps: new Gaps() } : slot;
      const args: Arbitrary<Expression | undefined>[] = [];
      for (const index of operation.parameters.keys()) args.push(await this.#argument(context, at, index, tried));
      const repeat = operation.verb === 'remove' ? REPEATS : constant(undefined);
      const call = tuple(tuple(...args), repeat).map(([drawn, repeats]) => ({ operation, args: drawn, repeats }));
      const [minLength, maxLength] = [Number(context === smallest), operation.verb === 'add' ? MAX_ELEMENTS : 1];
      steps.push(array(call, { minLength, maxLength, size: 'max' }));
    }
    return tuple(...steps).map((calls) => ({ ...smallest, calls: withRepeats(calls.flat()) }));
  }

  /** The recipe with a call of this operation that the class accepts. If there is none, the gaps say why. */
  async #including(
    operation: Operation,
    recipe: Recipe,
    order: readonly Operation[],
    slot: Slot<Recipe>,
  ): Promise<Recipe | undefined> {
    const label = labelOf(operation, slot);
    const at = recipe.calls.findIndex((call) => call.operation === operation);
    const without = at > 0 ? await slot.refusalOf(withCall(recipe, at, undefined)) : undefined;
    if (without?.stage === 'write') noteAwaited(operation, without, slot);
    if (at >= 0) return recipe;
    const call = await this.samples.firstCall(operation);
    if (call instanceof Obstacle) return void slot.gaps.noteLeftOut(label, call);
    const calls = [...recipe.calls, call].sort((a, b) => order.indexOf(a.operation) - order.indexOf(b.operation));
    if (operation.verb === 'remove') return { ...recipe, calls };
    const variantsOf = (each: Recipe): Promise<Recipe[]> => this.samples.variantsOf(each, calls.indexOf(call));
    const found = await findAccepted({ ...recipe, calls }, slot.refusalOf, variantsOf);
    if (found.kind === 'object') return found;
    if (!found.isRefusal)
      slot.gaps.noteUnwritable({
        ...found,
        property: propertyOf(operation.parameters[0]?.topic, slot),
        lacksSetter: this.samples.lacksSetter(found.recipe),
      });
    else if (found.trouble?.stopped) noteForbidden(operation, found.why, slot);
    else slot.gaps.noteLeftOut(label, new Obstacle(`Every value was refused: ${found.why}.`));
    return undefined;
  }

  async #argument(
    context: Recipe,
    at: number,
    index: number,
    slot: Slot<Recipe>,
  ): Promise<Arbitrary<Expression | undefined>> {
    const { operation, args } = context.calls[at] as Call;
    const { name, type, isOptional, topic } = operation.parameters[index] as Parameter;
    const property = propertyOf(topic, slot);
    const refused = new Map<Expression | undefined, Unwritten>();
    const filled: Expression[] = [];
    const refusalOf: RefusalOf<Expression | undefined> = async (value) => {
      const refusal = await slot.refusalOf(withArgument(context, at, index, value));
      if (refusal) refused.set(value, refusal);
      else if (value && !isEmpty(value)) filled.push(value);
      return refusal;
    };
    const given = (await this.#valuesOf(type, { ...slot, property, refusalOf })) ?? constant(args[index]);
    const mayOmit = isOptional && !(await refusalOf(undefined));
    const label = (operation.form === 'assign' ? '' : `$${name} of `) + labelOf(operation, slot);
    const obstacles: Obstacle[] = [];
    await this.samples.of(type, obstacles);
    slot.gaps.noteParameter(label, type, { filled, refused, obstacle: obstacles[0] });
    for (const [value, unwritten] of refused) {
      const lacksSetter = this.samples.lacksSetter(value);
      // Where some values work, a guess that does not was only wrong, and a part without its setter only unfinished.
      if (filled.length === 0 || !(lacksSetter || (value && hasGuess(value))))
        slot.gaps.noteUnwritable({ ...unwritten, property, lacksSetter });
      if (filled.length === 0 && unwritten.trouble?.stopped) noteForbidden(operation, unwritten.why, slot);
      else slot.gaps.noteRefusal(unwritten, `${value?.kind === 'literal' ? value.code : 'some values'} for ${label}`);
    }
    return mayOmit ? oneof({ withCrossShrink: true }, constant(undefined), { arbitrary: given, weight: 3 }) : given;
  }

  /** Undefined if the slot accepts no value of the type. */
  async #valuesOf(type: PhpType, slot: Slot): Promise<Arbitrary<Expression> | undefined> {
    const constants: Expression[] = [];
    const others: Arbitrary<Expression>[] = [];
    for (const choice of await this.samples.choicesOf(type)) {
      if ('usual' in choice) {
        const accepted = await acceptedOf(choice, slot);
        constants.push(...accepted);
        if (choice.more && choice.usual.every((each) => accepted.includes(each))) others.push(choice.more);
      } else {
        const arbitrary = await this.#valuesWithParts(choice, slot);
        if (arbitrary) others.push(arbitrary);
      }
    }
    // The first is what every other shrinks to. Null is the value that most bugs need, so it gets more than its share.
    const favoured = constants.filter(
      (each, index) => index === 0 || (each.kind === 'literal' && each.code === 'null'),
    );
    const weighted = [
      ...favoured.map((each) => ({ arbitrary: constant(each), weight: 1 })),
      ...(constants.length > 1 ? [{ arbitrary: constantFrom(...constants), weight: 5 }] : []),
      ...others.map((arbitrary) => ({ arbitrary, weight: 2 })),
    ];
    return weighted.length > 1 ? oneof({ withCrossShrink: true }, ...weighted) : weighted[0]?.arbitrary;
  }

  async #valuesWithParts(choice: Exclude<Choice, Pool>, slot: Slot): Promise<Arbitrary<Expression> | undefined> {
    if (choice instanceof Obstacle) return undefined;
    if (choice instanceof PhpClass) return this.#objectsIn(choice, slot);
    if (choice.kind === 'shape') return this.#shapes(choice.fields, slot);
    const keys = choice.kind === 'map' ? await this.samples.keysOf(choice.key) : [undefined];
    const value = await this.#valuesOf(choice.kind === 'map' ? choice.value : choice.element, {
      ...slot,
      refusalOf: (each) => slot.refusalOf({ kind: 'array', entries: [{ key: keys[0], value: each }] }),
    });
    const mayBeEmpty = choice.mayBeEmpty && !(await slot.refusalOf(listLiteral([])));
    if (!value) return mayBeEmpty ? constant(listLiteral([])) : undefined;
    const lengths = { minLength: Number(!mayBeEmpty), maxLength: MAX_ELEMENTS, size: 'max' } as const;
    if (choice.kind === 'list') return array(value, lengths).map(listLiteral);
    const entry = tuple(constantFrom(...keys), value).map(([key, each]) => ({ key, value: each }));
    return uniqueArray(entry, { ...lengths, selector: ({ key }) => key }).map((entries) => ({
      kind: 'array',
      entries,
    }));
  }

  async #shapes(fields: readonly Field[], slot: Slot): Promise<Arbitrary<Expression> | undefined> {
    const sample = await firstAccepted(await this.samples.of([{ kind: 'shape', fields }]), slot);
    const { entries = [] } = sample?.kind === 'array' ? sample : {};
    const columns: Arbitrary<ArrayLiteral['entries']>[] = [];
    for (const [index, entry] of entries.entries()) {
      const { type, isOptional } = fields.find(({ key }) => phpKey(key) === entry.key) as Field;
      const values = await this.#valuesOf(type, {
        ...slot,
        refusalOf: (value) => slot.refusalOf({ kind: 'array', entries: entries.with(index, { ...entry, value }) }),
      });
      const column = (values ?? constant(entry.value)).map((value) => ({ ...entry, value }));
      columns.push(array(column, { minLength: Number(!isOptional), maxLength: 1, size: 'max' }));
    }
    return sample && tuple(...columns).map((drawn) => ({ kind: 'array', entries: drawn.flat() }));
  }

  async #objectsIn(phpClass: PhpClass, slot: Slot): Promise<Arbitrary<Expression> | undefined> {
    const samples = await this.samples.ofClass(phpClass);
    const sample = samples instanceof Obstacle ? undefined : await firstAccepted(samples, slot);
    if (!sample) return undefined;
    if (hasHooks(phpClass.declared)) {
      const isUnderWay = this.#ofHooked.has(phpClass) && !this.#ofHooked.get(phpClass);
      const objects = isUnderWay ? undefined : await this.objectsOf(phpClass);
      if (!objects || objects instanceof Obstacle) return constant(sample);
      // Such a class is checked for itself, so what it holds in turn stays small.
      const limits = { withCrossShrink: true, depthIdentifier: this.#depth, maxDepth: 1 };
      return oneof(limits, constant(sample), { arbitrary: objects.arbitrary, weight: 9 });
    }
    if (slot.within.includes(phpClass) || slot.within.length > MAX_PLAIN_DEPTH) return constant(sample);
    return this.#around(sample, phpClass, { ...slot, within: [...slot.within, phpClass] });
  }
}

async function acceptedOf({ usual, spare = [] }: Pool, slot: Slot): Promise<Expression[]> {
  const accepted: Expression[] = [];
  for (const value of usual) if (!(await slot.refusalOf(value))) accepted.push(value);
  for (const value of accepted[0] === usual[0] ? [] : spare) {
    if (await slot.refusalOf(value)) continue;
    accepted.push(value);
    // Each further guess is one more that may be wrong.
    if (value.isGuess) break;
  }
  return accepted;
}

async function firstAccepted<T extends Expression>(values: readonly T[], slot: Slot): Promise<T | undefined> {
  for (const value of values) if (!(await slot.refusalOf(value))) return value;
  return undefined;
}

function propertyOf(topic: string | undefined, { within, property }: Slot<Recipe>): string | undefined {
  return within.length === 1 && within[0]?.propertyTypes.has(topic ?? '') ? topic : property;
}

/** `without` is what came of an object that lacks this step. */
function noteAwaited(operation: Operation, without: Unwritten, slot: Slot<Recipe>): void {
  const phpClass = slot.within.at(-1) as PhpClass;
  const awaited = phpClass.propertyOnlySetBy(operation);
  slot.gaps.noteAwaited(labelOf(operation, slot), without);
  // Its type allows the null, so the application may well store such an object.
  if (isNullable(phpClass.propertyTypes.get(awaited ?? '') ?? []))
    slot.gaps.noteUnwritable({ ...without, property: propertyOf(awaited, slot), lacksSetter: 'needed' });
}

function noteForbidden(operation: Operation, why: string, slot: Slot<Recipe>): void {
  slot.gaps.noteForbidden(labelOf(operation, slot), why, slot.within.at(-1)?.propertyOnlySetBy(operation));
}

function labelOf({ form, name }: Operation, { within }: Slot<Recipe>): string {
  const owner = shortName((within.at(-1) as PhpClass).name);
  if (form === 'new' || form === 'factory') return form === 'new' ? `new ${owner}()` : `the factory of ${owner}`;
  return form === 'assign' ? `${owner}::$${name}` : `${owner}::${name}()`;
}
