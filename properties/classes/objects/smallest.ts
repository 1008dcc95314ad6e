import { entryAt } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import { buildObject, placeOfUnwritten, type Unwritten } from '../documents/writer.js';
import { hintForBreakdown } from '../laws/hints.js';
import { Cycle, examplesAdvice, factoryAdvice, Unusable, orUnusable, Unwritable } from '../unusable.js';
import { isBreakdown } from '../php-process.js';
import type { Operation, Parameter } from '../source/operations.js';
import type { PhpClass } from '../source/php-class.js';
import { mayBeNull, nativeOf, type Member } from '../source/php-type.js';
import { findAccepted, type WhyUnwritten } from './find-accepted.js';
import { partsOf, recipesIn, withArgument, withCall, type RecipeCall, type Expression, type Recipe } from './recipe.js';
import type { Specimens } from './specimens.js';
import { FORMED_TEXTS, stringOf } from './strings.js';

/** If each of some classes needs all those before it, their objects double in size from one to the next. */
const MAX_PARTS = 2000;

/** The smallest whole object that the class accepts, from the first of these makers that gives one. */
export async function smallestOf(
  phpClass: PhpClass,
  makers: readonly Operation[],
  whyUnwritten: WhyUnwritten,
  specimens: Specimens,
): Promise<Recipe> {
  const unusables: Unusable[] = [];
  for (const maker of makers) {
    const found = await orUnusable(() => new Search(phpClass, whyUnwritten, specimens).from(maker));
    if (!(found instanceof Unusable)) return found;
    unusables.push(found);
  }
  const listing = phpClass.forbidden.some(({ form }) => form === 'static')
    ? " With --no-sandbox, list a static method in 'methods'."
    : '';
  throw (
    unusables.find((each) => each instanceof Unwritable) ??
    unusables[0] ??
    new Unusable(`${phpClass.name} has no constructor that may be called.${listing}`, factoryAdvice(phpClass.name))
  );
}

/** Whether an object in it, of that class or of one that its holder writes, has a property that only an uncalled setter gives. */
export function lacksSetter(
  expression: Expression | undefined,
  application: Application,
  ofClass?: PhpClass,
): 'perhaps' | undefined {
  const lacksOne = recipesIn(expression).some((part) => {
    const phpClass = application.known(part.className);
    if (!phpClass || (phpClass !== ofClass && phpClass.isCheckedByItself)) return false;
    const given = part.calls.flatMap(({ operation }) => operation.sets);
    return [...phpClass.steps, ...phpClass.forbidden].some(({ parameters }) =>
      parameters.some(({ property, isElement }) => property && !isElement && !given.includes(property)),
    );
  });
  return lacksOne ? 'perhaps' : undefined;
}

class Search {
  #leftOut = '';

  constructor(
    private readonly phpClass: PhpClass,
    private readonly whyUnwritten: WhyUnwritten,
    private readonly specimens: Specimens,
  ) {}

  async from(maker: Operation): Promise<Recipe> {
    const { name } = this.phpClass;
    const making = await this.specimens.firstCall(maker);
    if (making instanceof Unusable) {
      const Kind = making instanceof Cycle ? Cycle : Unusable;
      throw new Kind(`${name} can't be built. ${making.message}`, examplesAdvice(name));
    }
    if (making.args.flatMap(partsOf).length > MAX_PARTS)
      throw new Unusable(`The smallest ${name} has more than ${MAX_PARTS} parts.`, factoryAdvice(name));
    const bare = await this.#accepted([making]);
    if (bare.kind === 'object' && !(await this.#awaitsStep(bare))) return this.#reduced(bare);
    if (bare.kind === 'unwritten' && bare.stage === 'build') throw this.#whyUnusable(bare);
    const steps = await this.#givingSteps();
    const made = bare.kind === 'object' ? bare.calls : [making];
    const full = steps.length > 0 ? await this.#accepted([...made, ...steps]) : bare;
    if (full.kind === 'object') return this.#reduced(full);
    if (bare.kind === 'object') return this.#reduced(bare);
    const isNews = full.stage === 'write' && placeOfUnwritten(full) !== placeOfUnwritten(bare);
    throw this.#whyUnusable(isNews ? full : bare, full.recipe);
  }

  #accepted(calls: readonly RecipeCall[]): Promise<Recipe | Unwritten> {
    const start: Recipe = { kind: 'object', className: this.phpClass.name, calls };
    return findAccepted(start, this.whyUnwritten, async (recipe, { steps: [step] = [] }) => {
      const at = step ? recipe.calls.indexOf(step) : -1;
      if (at > 0) return [...(await this.specimens.variantsOf(recipe, at)), withCall(recipe, at, undefined)];
      return [
        ...(await this.specimens.variantsOf(recipe)),
        ...recipe.calls.map((_, index) => withCall(recipe, index, undefined)).slice(1),
        ...FORMED_TEXTS.map((text) => withEveryString(recipe, stringOf(text))),
      ];
    });
  }

  /** A write may need any of them. Those that take a value come last, so that no other takes it back. */
  async #givingSteps(): Promise<RecipeCall[]> {
    const { steps, forbidden } = this.phpClass;
    if (forbidden.length > 0) this.#leftOut = " With --no-sandbox, list the setters that it needs in 'methods'.";
    const calls: RecipeCall[] = [];
    for (const step of steps.filter(({ sets, parameters }) => sets.length + parameters.length > 0)) {
      const call = await this.specimens.firstCall(step);
      if (call instanceof Unusable) this.#leftOut ||= ` ${step.name} could not be used. ${call.message}`;
      else calls.push(call);
    }
    return calls.sort((a, b) => Math.sign(a.args.length) - Math.sign(b.args.length));
  }

  async #awaitsStep(recipe: Recipe): Promise<boolean> {
    const unset = await this.#unsetIn(recipe);
    return this.phpClass.steps.some(({ sets }) => sets.some((property) => unset.includes(property)));
  }

  async #unsetIn(recipe: Recipe): Promise<string[]> {
    const built = await buildObject(this.specimens.application, recipe);
    return [...this.phpClass.propertyTypes].flatMap(([name, type]) => {
      const value = built.kind === 'built' ? entryAt(built.state, name)?.[1] : undefined;
      return value && (value.kind !== 'null' || mayBeNull(type)) ? [] : name;
    });
  }

  /** A step stays if a property would be left without a value, since no application stores half an object. */
  async #reduced(recipe: Recipe): Promise<Recipe> {
    const { length: unset } = await this.#unsetIn(recipe);
    const keepIfWhole = async (candidate: Recipe): Promise<void> => {
      if (!(await this.whyUnwritten(candidate)) && (await this.#unsetIn(candidate)).length <= unset) recipe = candidate;
    };
    for (let at = recipe.calls.length - 1; at > 0; at--) await keepIfWhole(withCall(recipe, at, undefined));
    for (const [at, { operation, args }] of recipe.calls.entries())
      for (const [index, { isOptional }] of operation.parameters.entries())
        if (isOptional && args[index]) await keepIfWhole(withArgument(recipe, at, index, undefined));
    return recipe;
  }

  /** `fullest` has every step that could be used. */
  #whyUnusable(unwritten: Unwritten, fullest = unwritten.recipe): Unusable {
    const [{ name }, { stage, why, phpError }] = [this.phpClass, unwritten];
    if (!unwritten.isRefusal)
      return new Unwritable({
        unwritten,
        lacksSetter: lacksSetter(fullest, this.specimens.application, this.phpClass),
      });
    if (phpError && isBreakdown(phpError))
      return new Unusable(`While a ${name} was built, ${why}.`, hintForBreakdown(phpError));
    return new Unusable(
      `No ${name} could be ${stage === 'build' ? 'built' : 'written'}: ${why}.${this.#leftOut}`,
      phpError?.stopped ? factoryAdvice(name) : examplesAdvice(name),
    );
  }
}

/** A loop may refuse several arguments at one line, so that mending one shows no progress. */
function withEveryString(recipe: Recipe, text: Expression): Recipe {
  const takesAnyString = (member: Member): boolean =>
    nativeOf(member) === 'mixed' || (member.kind === 'scalar' && member.name === 'string' && !member.traits);
  const replaced = (arg: Expression | undefined, { type }: Parameter): Expression | undefined =>
    arg?.kind === 'literal' && arg.native === 'string' && type.some(takesAnyString) ? text : arg;
  const calls = recipe.calls.map(({ operation, args }) => ({
    operation,
    args: operation.parameters.map((parameter, index) => replaced(args[index], parameter)),
  }));
  return { ...recipe, calls };
}
