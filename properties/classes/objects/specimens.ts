import { textOf } from '../../../vectors/value.js';
import { phpKey } from '../../show/php-literals.js';
import type { Application } from '../application.js';
import { buildObject, tryWriting } from '../documents/writer.js';
import { Cycle, examplesAdvice, Unusable, orUnusable, Unwritable } from '../unusable.js';
import { isBreakdown } from '../php-process.js';
import { isLibrarysValue } from '../source/declarations.js';
import type { Operation } from '../source/operations.js';
import { PhpClass } from '../source/php-class.js';
import { isNullable, membersIn, type Field, type PhpType } from '../source/php-type.js';
import { choicesOf, keysOf, type Choice } from './choices.js';
import { untilItBreaks, type WhyUnwritten } from './find-accepted.js';
import { filtered } from './pool.js';
import { poolOf } from './pools.js';
import { isEmpty, listLiteral, literal, parametersOf, partsOf, withArgument } from './recipe.js';
import type { ArrayLiteral, RecipeCall, Expression, PhpCode, Recipe } from './recipe.js';
import { smallestOf } from './smallest.js';
import { LIKELIEST_STRING, stringOf } from './strings.js';

const MAX_SPECIMENS = 60;

/** Finds values to try for a type, before it is known which of them a class accepts. */
export class Specimens {
  readonly #ofClasses = new Map<PhpClass, readonly Recipe[] | Unusable>();
  readonly #makers = new Map<PhpClass, readonly Operation[]>();
  #underWay = 0;

  constructor(readonly application: Application) {}

  /** Those of which no object at all can be written. */
  get unwritableClasses(): string[] {
    return [...this.#ofClasses].flatMap(([{ name }, found]) => (found instanceof Unwritable ? name : []));
  }

  /** An object that is checked by itself, or is given a codec, counts as accepted once it is written. */
  whyUnwrittenFor(phpClass: PhpClass, codec?: PhpCode): WhyUnwritten {
    return async (recipe) => {
      const result = await (codec || phpClass.isCheckedByItself
        ? tryWriting(this.application, recipe, codec)
        : buildObject(this.application, recipe));
      if (result?.kind !== 'unwritten') return undefined;
      if (result.stage === 'write' && isBreakdown(result.phpError)) throw new Unwritable({ unwritten: result });
      return result;
    };
  }

  /** The likeliest to be accepted first, and an empty one last. What gives no value goes to `unusables`. */
  async of(type: PhpType, unusables: Unusable[] = []): Promise<Expression[]> {
    const specimens: Expression[] = [];
    for (const choice of await choicesOf(type, this.application))
      specimens.push(...(await this.#ofChoice(choice, unusables)));
    const rank = (specimen: Expression): number =>
      isEmpty(specimen) ? 2 : Number(specimen.kind !== 'literal' || specimen.code !== LIKELIEST_STRING.code);
    return specimens.sort((a, b) => rank(a) - rank(b));
  }

  /** The smallest first. A class that another one writes has others too, since that one may refuse the smallest. */
  async ofClass(phpClass: PhpClass): Promise<readonly Recipe[] | Unusable> {
    const known = this.#ofClasses.get(phpClass);
    if (known) return known;
    this.#ofClasses.set(phpClass, new Cycle(`Each ${phpClass.name} needs another.`, examplesAdvice(phpClass.name)));
    this.#underWay++;
    const found = await orUnusable(async () => {
      const smallest = await smallestOf(phpClass, await this.makersOf(phpClass), this.whyUnwrittenFor(phpClass), this);
      return [smallest, ...(phpClass.isCheckedByItself ? [] : await this.#othersLike(smallest, phpClass))];
    });
    this.#ofClasses.set(phpClass, found);
    if (--this.#underWay === 0)
      for (const [other, each] of this.#ofClasses) if (each instanceof Cycle) this.#ofClasses.delete(other);
    return found;
  }

  /**
   * A library need not check what it is given, and may make a value that it can't read itself. So if it has makers
   * that give their argument back as the value's text, the others are used only without arguments.
   */
  async makersOf(phpClass: PhpClass): Promise<readonly Operation[]> {
    if (!isLibrarysValue(phpClass.declared)) return phpClass.makers;
    if (!this.#makers.has(phpClass)) {
      const parsers: Operation[] = [];
      for (const maker of phpClass.makers) if (await this.#parses(phpClass, maker)) parsers.push(maker);
      const bare = phpClass.makers
        .filter((maker) => !parsers.includes(maker) && maker.parameters.every(({ isOptional }) => isOptional))
        .map((maker) => ({ ...maker, parameters: [] }));
      this.#makers.set(phpClass, parsers.length > 0 ? [...parsers, ...bare] : phpClass.makers);
    }
    return this.#makers.get(phpClass) ?? [];
  }

  /** It holds no object that it could do without, so that one class does not lead to all the others. */
  async firstCall(operation: Operation): Promise<RecipeCall | Unusable> {
    const args: (Expression | undefined)[] = [];
    for (const { name, type, isOptional } of operation.parameters) {
      const unusables: Unusable[] = [];
      const holdsObjects = membersIn(type).some((member) => member.kind === 'class' && !poolOf(member));
      const [first] =
        holdsObjects && isOptional ? [] : (holdsObjects && emptyOf(type)) || (await this.of(type, unusables));
      const Kind = unusables.some((each) => each instanceof Cycle) ? Cycle : Unusable;
      if (!first && !isOptional)
        return new Kind(`There is no value for $${name}: ${unusables[0]?.gist ?? 'Its type has none.'}`);
      args.push(first);
    }
    return { operation, args };
  }

  /** Each differs from the recipe in one argument, of that call if one is given. */
  async variantsOf(recipe: Recipe, onlyCall?: number): Promise<Recipe[]> {
    const variants: Recipe[] = [];
    for (const { parameter, at, index } of parametersOf(recipe)) {
      if (onlyCall !== undefined && at !== onlyCall) continue;
      const values = [...(await this.of(parameter.type)), ...(parameter.isOptional ? [undefined] : [])];
      variants.push(...values.map((value) => withArgument(recipe, at, index, value)));
    }
    return variants;
  }

  async #parses(phpClass: PhpClass, maker: Operation): Promise<boolean> {
    const recipe = await orUnusable(() => smallestOf(phpClass, [maker], this.whyUnwrittenFor(phpClass), this));
    const built = recipe instanceof Unusable ? undefined : await buildObject(this.application, recipe);
    const text = built?.kind === 'built' && built.state.data ? textOf(built.state.data) : undefined;
    return (
      text !== undefined &&
      partsOf(recipe as Recipe).some((part) => part.kind === 'literal' && part.code === stringOf(text).code)
    );
  }

  async #othersLike(smallest: Recipe, phpClass: PhpClass): Promise<Recipe[]> {
    const others: Recipe[] = [];
    for (const maker of (await this.makersOf(phpClass)).filter((each) => each !== smallest.calls[0]?.operation)) {
      const call = await this.firstCall(maker);
      if (!(call instanceof Unusable)) others.push({ ...smallest, calls: [call] });
    }
    const whyUnwritten = untilItBreaks(this.whyUnwrittenFor(phpClass));
    const candidates = [...(await this.variantsOf(smallest)).slice(0, MAX_SPECIMENS), ...others];
    return filtered(candidates, async (each) => !(await whyUnwritten(each)));
  }

  async #ofChoice(choice: Choice, unusables: Unusable[]): Promise<readonly Expression[]> {
    const found = choice instanceof PhpClass ? await this.ofClass(choice) : choice;
    if (found instanceof Unusable) {
      unusables.push(found);
      return [];
    }
    if ('length' in found) return found;
    if ('specimens' in found) return found.specimens;
    if (found.kind === 'shape') return this.#ofShape(found.fields, unusables);
    const values = await this.of(found.kind === 'list' ? found.element : found.value, unusables);
    const [key] = found.kind === 'map' ? await keysOf(found.key, this.application) : [];
    const filled = values
      .slice(0, MAX_SPECIMENS)
      .map((value): Expression => ({ kind: 'array', entries: [{ key, value }] }));
    return found.mayBeEmpty ? [...filled, listLiteral([])] : filled;
  }

  async #ofShape(fields: readonly Field[], unusables: Unusable[]): Promise<Expression[]> {
    const columns: ArrayLiteral['entries'][] = [];
    for (const { key, type, isOptional } of fields) {
      const column = (await this.of(type, unusables)).map((value) => ({ key: phpKey(key), value }));
      if (column.length > 0) columns.push(column);
      else if (!isOptional) return [];
    }
    const firsts = columns.flatMap((column) => column.slice(0, 1));
    const variants = columns.flatMap((column, index) => column.slice(1).map((entry) => firsts.with(index, entry)));
    return [firsts, ...variants].map((entries) => ({ kind: 'array', entries }));
  }
}

function emptyOf(type: PhpType): [Expression] | undefined {
  if (isNullable(type)) return [literal('null', 'null')];
  return type.some((member) => 'mayBeEmpty' in member && member.mayBeEmpty) ? [listLiteral([])] : undefined;
}
