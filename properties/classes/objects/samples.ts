import { phpKey } from '../../show/php-literals.js';
import type { Application } from '../application.js';
import { buildObject, writeObject, type Built, type Unwritten, type Written } from '../documents/writer.js';
import { hintForBreakdown } from '../laws/hints.js';
import { Cycle, examplesAdvice, factoryAdvice, Obstacle, orObstacle, Unwritable } from '../obstacle.js';
import { isBreakdown } from '../php-process.js';
import { hasHooks, isA } from '../source/declarations.js';
import { PhpClass, type Operation, type Parameter } from '../source/php-class.js';
import { mayBeNull, type Field, type Member, type PhpType } from '../source/php-type.js';
import { entryAt } from '../../../vectors/value.js';
import { findAccepted, type RefusalOf } from './find-accepted.js';
import { datesOf, FORMED_STRINGS, LIKELIEST_STRING, poolOf, type Pool } from './pools.js';
import { listLiteral, literal, partsOf, withArgument, withCall } from './recipe.js';
import type { ArrayLiteral, Call, Expression, Recipe } from './recipe.js';

const MAX_SAMPLES = 40;
/** Each costs a new process, or two timeouts. */
const MAX_BREAKDOWNS = 2;

export type Attempt = (recipe: Recipe) => Promise<Built | Written | Unwritten>;

/** What a type's alternative comes down to. */
export type Choice = Pool | PhpClass | Obstacle | Extract<Member, { kind: 'list' | 'map' | 'shape' }>;

/** Finds values to try for a type, and for a class the smallest object that it accepts. */
export class Samples {
  readonly #ofClasses = new Map<PhpClass, readonly Recipe[] | Obstacle>();

  constructor(private readonly application: Application) {}

  /** Those of which no object at all can be written. */
  get unwritableClasses(): string[] {
    return [...this.#ofClasses].flatMap(([{ name }, found]) => (found instanceof Unwritable ? name : []));
  }

  /** An object that has hooks, or is given a codec, counts as accepted once it is written. */
  attemptFor(phpClass: PhpClass, codec?: string): Attempt {
    let breakdowns = 0;
    return async (recipe) => {
      // Not inserted, since only the search decides whether the class is a root.
      const result = await (codec || hasHooks(phpClass.declared)
        ? writeObject(this.application, recipe, { codec, isEmbedded: true })
        : buildObject(this.application, recipe));
      if (result.kind !== 'unwritten' || !result.trouble || !isBreakdown(result.trouble)) return result;
      if (result.stage === 'write') throw new Unwritable(result);
      if (++breakdowns < MAX_BREAKDOWNS) return result;
      throw new Obstacle(`While a ${phpClass.name} was built, ${result.why}.`, hintForBreakdown(result.trouble));
    };
  }

  async choicesOf(type: PhpType): Promise<Choice[]> {
    const choices: Choice[] = [];
    for (const member of type) {
      const pool = poolOf(member);
      if (pool) choices.push(pool);
      else if (member.kind === 'class') choices.push(...(await this.#choicesOfClass(member.name)));
      else if (member.kind === 'other') choices.push(new Obstacle(`No value can be made for ${member.text}.`));
      else choices.push(member as Choice);
    }
    return choices;
  }

  /** The likeliest to be accepted first, and an empty one last. Whatever is in the way goes to `obstacles`. */
  async of(type: PhpType, obstacles: Obstacle[] = []): Promise<Expression[]> {
    const samples: Expression[] = [];
    for (const choice of await this.choicesOf(type)) samples.push(...(await this.#ofChoice(choice, obstacles)));
    const rank = (sample: Expression): number =>
      isEmpty(sample) ? 2 : Number(sample.kind !== 'literal' || sample.code !== LIKELIEST_STRING.code);
    return samples.sort((a, b) => rank(a) - rank(b));
  }

  /** The smallest first. A class without hooks has others too, since whoever writes it may refuse that one. */
  async ofClass(phpClass: PhpClass): Promise<readonly Recipe[] | Obstacle> {
    const known = this.#ofClasses.get(phpClass);
    if (known) return known;
    this.#ofClasses.set(phpClass, new Cycle(`Each ${phpClass.name} needs another.`, examplesAdvice(phpClass.name)));
    const found = await orObstacle(async () => {
      const smallest = await this.smallest(phpClass, this.attemptFor(phpClass));
      return [smallest, ...(hasHooks(phpClass.declared) ? [] : await this.variantsOf(smallest))].slice(0, MAX_SAMPLES);
    });
    if (found instanceof Cycle) this.#ofClasses.delete(phpClass);
    else this.#ofClasses.set(phpClass, found);
    return found;
  }

  /** It begins with every setter, as a write may need any of them, and then leaves out what it can. */
  async smallest(phpClass: PhpClass, attempt: Attempt): Promise<Recipe> {
    if (!phpClass.construction)
      throw new Obstacle(`${phpClass.name} has no constructor that may be called.`, factoryAdvice(phpClass.name));
    const construction = await this.firstCall(phpClass.construction);
    if (construction instanceof Obstacle) {
      const Kind = construction instanceof Cycle ? Cycle : Obstacle;
      throw new Kind(`${phpClass.name} can't be built. ${construction.message}`, examplesAdvice(phpClass.name));
    }
    const calls = [construction];
    let leftOut =
      phpClass.forbiddenSteps.length > 0 ? " With --no-sandbox, list the setters that it needs in 'methods'." : '';
    for (const step of phpClass.steps.filter(({ verb }) => verb !== 'remove')) {
      const call = await this.firstCall(step);
      if (call instanceof Obstacle) leftOut ||= ` ${step.name} could not be used. ${call.message}`;
      else calls.push(call);
    }
    const start: Recipe = { kind: 'object', className: phpClass.name, calls };
    const withoutOneStep = (recipe: Recipe): Recipe[] =>
      recipe.calls.map((_, index) => withCall(recipe, index, undefined)).slice(1);
    const found = await findAccepted(start, refusalsOf(attempt), async (recipe) => [
      ...(await this.variantsOf(recipe)),
      ...withoutOneStep(recipe),
      ...FORMED_STRINGS.map((text) => withEveryString(recipe, text)),
    ]);
    if (found.kind === 'object') return this.#reduced(phpClass, found, attempt);
    if (!found.isRefusal) throw new Unwritable({ ...found, lacksSetter: this.lacksSetter(found.recipe, phpClass) });
    const action = found.stage === 'build' ? 'built' : 'written';
    throw new Obstacle(
      `No ${phpClass.name} could be ${action}: ${found.why}.${leftOut}`,
      found.trouble?.stopped ? factoryAdvice(phpClass.name) : examplesAdvice(phpClass.name),
    );
  }

  /** Whether an object in it, of that class or of one without hooks, has a property that only an uncalled setter gives. */
  lacksSetter(expression: Expression | undefined, ofClass?: PhpClass): 'perhaps' | undefined {
    const lacksOne = partsOf(expression).some((part) => {
      const phpClass = part.kind === 'object' ? this.application.known(part.className) : undefined;
      if (part.kind !== 'object' || !phpClass || (phpClass !== ofClass && hasHooks(phpClass.declared))) return false;
      const given = part.calls.flatMap(({ operation }) => operation.parameters.map(({ topic }) => topic));
      return [...phpClass.steps, ...phpClass.forbiddenSteps].some(
        ({ verb, parameters }) => verb === 'set' && parameters.some(({ topic }) => !given.includes(topic)),
      );
    });
    return lacksOne ? 'perhaps' : undefined;
  }

  async firstCall(operation: Operation): Promise<Call | Obstacle> {
    const args: (Expression | undefined)[] = [];
    for (const { name, type, isOptional } of operation.parameters) {
      const obstacles: Obstacle[] = [];
      const [first] = await this.of(type, obstacles);
      const Kind = obstacles.some((each) => each instanceof Cycle) ? Cycle : Obstacle;
      if (!first && !isOptional)
        return new Kind(`There is no value for $${name}: ${obstacles[0]?.gist ?? 'Its type has none.'}`);
      args.push(first);
    }
    return { operation, args };
  }

  /** Each differs from the recipe in one argument, of that call if one is given. */
  async variantsOf(recipe: Recipe, onlyCall?: number): Promise<Recipe[]> {
    const variants: Recipe[] = [];
    for (const [at, { operation }] of recipe.calls.entries()) {
      for (const [index, { type, isOptional }] of (at === (onlyCall ?? at) ? operation.parameters : []).entries()) {
        const values = [...(await this.of(type)), ...(isOptional ? [undefined] : [])];
        variants.push(...values.map((value) => withArgument(recipe, at, index, value)));
      }
    }
    return variants;
  }

  /** A step stays if a property would be left without a value, since no application stores half an object. */
  async #reduced(phpClass: PhpClass, recipe: Recipe, attempt: Attempt): Promise<Recipe> {
    const countSet = async (candidate: Recipe): Promise<number> => {
      const result = await attempt(candidate);
      if (result.kind === 'unwritten') return -1;
      return [...phpClass.propertyTypes].filter(([name, type]) => {
        const value = entryAt(result.state, name)?.[1];
        return value && (value.kind !== 'null' || mayBeNull(type));
      }).length;
    };
    const whole = await countSet(recipe);
    const keepIfWhole = async (candidate: Recipe): Promise<void> => {
      if ((await countSet(candidate)) >= whole) recipe = candidate;
    };
    for (let at = recipe.calls.length - 1; at > 0; at--) await keepIfWhole(withCall(recipe, at, undefined));
    for (const [at, { operation, args }] of recipe.calls.entries()) {
      for (const [index, { type, isOptional }] of operation.parameters.entries()) {
        const holdsObject = partsOf(args[index]).some(({ kind }) => kind === 'object');
        const empty = holdsObject ? (await this.of(type)).find(isEmpty) : undefined;
        if (isOptional || empty) await keepIfWhole(withArgument(recipe, at, index, isOptional ? undefined : empty));
      }
    }
    return recipe;
  }

  async #choicesOfClass(name: string): Promise<Choice[]> {
    const found = await this.application.find(name);
    if (found instanceof Obstacle) return [found];
    const { declared } = found;
    if (declared.settings.factory) return [found];
    if (declared.cases) return [{ usual: declared.cases.map((each) => literal(`\\${found.name}::${each}`, 'enum')) }];
    if (declared.isAbstract) {
      const subclasses = this.application.subclassesOf(found.name);
      return subclasses.length > 0
        ? subclasses
        : [new Obstacle(`None of the given files has a concrete ${found.name}.`)];
    }
    return isA(declared, 'DateTimeInterface') && !hasHooks(declared) ? [datesOf(found.name)] : [found];
  }

  async #ofChoice(choice: Choice, obstacles: Obstacle[]): Promise<readonly Expression[]> {
    const found = choice instanceof PhpClass ? await this.ofClass(choice) : choice;
    if (found instanceof Obstacle) {
      obstacles.push(found);
      return [];
    }
    if ('length' in found) return found;
    if ('usual' in found) return [...found.usual, ...(found.spare ?? [])];
    if (found.kind === 'shape') return this.#ofShape(found.fields, obstacles);
    const values = await this.of(found.kind === 'list' ? found.element : found.value, obstacles);
    const [key] = found.kind === 'map' ? await this.keysOf(found.key) : [];
    const filled = values
      .slice(0, MAX_SAMPLES)
      .map((value): Expression => ({ kind: 'array', entries: [{ key, value }] }));
    return found.mayBeEmpty ? [...filled, listLiteral([])] : filled;
  }

  /** As code. PHP would turn a numeric string into an int, and an insert refuses an empty key. */
  async keysOf(type: PhpType): Promise<string[]> {
    const pools = (await this.choicesOf(type)).filter((choice) => 'usual' in choice);
    return pools.flatMap(({ usual }) => usual.slice(0, usual[0]?.native === 'int' ? 3 : 2).map(({ code }) => code));
  }

  async #ofShape(fields: readonly Field[], obstacles: Obstacle[]): Promise<Expression[]> {
    const columns: ArrayLiteral['entries'][] = [];
    for (const { key, type, isOptional } of fields) {
      const column = (await this.of(type, obstacles)).map((value) => ({ key: phpKey(key), value }));
      if (column.length > 0) columns.push(column);
      else if (!isOptional) return [];
    }
    const firsts = columns.flatMap((column) => column.slice(0, 1));
    const variants = columns.flatMap((column, index) => column.slice(1).map((entry) => firsts.with(index, entry)));
    return [firsts, ...variants].map((entries) => ({ kind: 'array', entries }));
  }
}

/** A loop may refuse several arguments at one line, so that mending one shows no progress. */
function withEveryString(recipe: Recipe, text: Expression): Recipe {
  const takesAnyString = (member: Member): boolean =>
    member.kind === 'unknown' || (member.kind === 'scalar' && member.name === 'string');
  const replaced = (arg: Expression | undefined, { type }: Parameter): Expression | undefined =>
    arg?.kind === 'literal' && arg.native === 'string' && type.some(takesAnyString) ? text : arg;
  const calls = recipe.calls.map(({ operation, args }) => ({
    operation,
    args: operation.parameters.map((parameter, index) => replaced(args[index], parameter)),
  }));
  return { ...recipe, calls };
}

export function refusalsOf(attempt: Attempt): RefusalOf {
  return (recipe) => attempt(recipe).then((result) => (result.kind === 'unwritten' ? result : undefined));
}

export function isEmpty(expression: Expression): boolean {
  if (expression.kind === 'array') return expression.entries.length === 0;
  return expression.kind === 'literal' && ['null', "''", '[]'].includes(expression.code);
}
