import { shortName } from '../source/declarations.js';
import type { Operation, Parameter } from '../source/operations.js';

/** How to build one object: a call that makes it, and then the steps that change it. */
export interface Recipe {
  readonly kind: 'object';
  readonly className: string;
  readonly calls: readonly RecipeCall[];
}

export interface RecipeCall {
  readonly operation: Operation;
  /** One for each parameter. Undefined leaves it to its default. */
  readonly args: readonly (Expression | undefined)[];
}

export interface Literal {
  readonly kind: 'literal';
  readonly code: string;
  /** Its type, as PHP knows it: `int`, `string`, `object` and so on. */
  readonly native: string;
  /** No type asked for this value. */
  readonly isGuess?: boolean;
  /** A date for `mixed`. That type allows it, but an application need never put one there. */
  readonly isDateInMixed?: boolean;
}

export interface ArrayLiteral {
  readonly kind: 'array';
  /** A list has no keys. */
  readonly entries: readonly { readonly key?: string; readonly value: Expression }[];
}

export type Expression = Recipe | Literal | ArrayLiteral | { readonly kind: 'repeat'; readonly of: Expression };

export function literal(code: string, native: string): Literal {
  return { kind: 'literal', code, native };
}

export function listLiteral(values: readonly Expression[]): ArrayLiteral {
  return { kind: 'array', entries: values.map((value) => ({ value })) };
}

/** The expression and all that is inside it. */
export function partsOf(root: Expression | undefined): Expression[] {
  const parts: Expression[] = [];
  const visit = (part: Expression | undefined): void => {
    if (part) parts.push(part);
    if (part?.kind === 'array') for (const { value } of part.entries) visit(value);
    if (part?.kind === 'repeat' && !parts.includes(part.of)) visit(part.of);
    if (part?.kind === 'object') for (const { args } of part.calls) args.forEach(visit);
  };
  visit(root);
  return parts;
}

/** The objects among those parts. */
export function recipesIn(expression: Expression | undefined): Recipe[] {
  return partsOf(expression).filter((part) => part.kind === 'object');
}

export function callsIn(expression: Expression | undefined): RecipeCall[] {
  return recipesIn(expression).flatMap(({ calls }) => calls);
}

/** Its own calls, after the one that makes it. */
export function stepsOf({ calls }: Recipe): RecipeCall[] {
  return calls.slice(1);
}

/** The recipe with these steps left out and these values replaced, at any depth. */
export function revised(
  recipe: Recipe,
  leftOut: ReadonlySet<RecipeCall>,
  replaced = new Map<Expression, Expression>(),
): Recipe {
  // An object that is passed twice has to stay one.
  const revise = (part: Expression): Expression => {
    if (!replaced.has(part)) replaced.set(part, copyOf(part));
    return replaced.get(part) as Expression;
  };
  const copyOf = (part: Expression): Expression => {
    if (part.kind === 'literal') return part;
    if (part.kind === 'repeat') return { ...part, of: revise(part.of) };
    if (part.kind === 'array')
      return { ...part, entries: part.entries.map((entry) => ({ ...entry, value: revise(entry.value) })) };
    const calls = part.calls.filter((call) => !leftOut.has(call));
    return {
      ...part,
      calls: calls.map(({ operation, args }) => ({ operation, args: args.map((arg) => arg && revise(arg)) })),
    };
  };
  return revise(recipe) as Recipe;
}

export function isEmpty(expression: Expression): boolean {
  if (expression.kind === 'array') return expression.entries.length === 0;
  return expression.kind === 'literal' && ['null', "''", '[]'].includes(expression.code);
}

export function datesInMixed(expression: Expression): Expression[] {
  return partsOf(expression).filter((part) => part.kind === 'literal' && part.isDateInMixed);
}

export function hasGuess(expression: Expression): boolean {
  return partsOf(expression).some((part) => part.kind === 'literal' && part.isGuess);
}

/** Each parameter of the recipe's own calls, with the place of its call and its own place in that. */
export function parametersOf({ calls }: Recipe): { parameter: Parameter; at: number; index: number }[] {
  return calls.flatMap(({ operation }, at) =>
    operation.parameters.map((parameter, index) => ({ parameter, at, index })),
  );
}

export function withCall(recipe: Recipe, index: number, call: RecipeCall | undefined): Recipe {
  return { ...recipe, calls: call ? recipe.calls.with(index, call) : recipe.calls.toSpliced(index, 1) };
}

export function withArgument(recipe: Recipe, callIndex: number, index: number, value: Expression | undefined): Recipe {
  const { operation, args } = recipe.calls[callIndex] as RecipeCall;
  return withCall(recipe, callIndex, { operation, args: args.with(index, value) });
}

export interface PhpCode {
  readonly statements: readonly string[];
  /** The one that holds the object in the end. */
  readonly variable: string;
}

/** The PHP that is run, and that a report shows. */
export function phpCodeOf(recipe: Recipe): PhpCode {
  const printer = new Printer(recipe);
  const variable = printer.variableFor(recipe);
  return { statements: printer.statements, variable };
}

/** For each statement of that code, the innermost step that it belongs to. None if it helps to make the object. */
export function stepsByStatement(recipe: Recipe): (RecipeCall | undefined)[] {
  const printer = new Printer(recipe);
  printer.variableFor(recipe);
  return printer.steps;
}

class Printer {
  readonly statements: string[] = [];
  readonly steps: (RecipeCall | undefined)[] = [];
  #step: RecipeCall | undefined;
  /** Objects that are passed twice, and have to be one instance. */
  readonly #repeated: ReadonlySet<Expression>;
  readonly #variables = new Map<Expression, string>();
  readonly #taken = new Set(['$settings', '$this']);

  constructor(root: Recipe) {
    const repeated = partsOf(root).flatMap((part) => (part.kind === 'repeat' ? part.of : []));
    this.#repeated = new Set(repeated.filter((part) => part.kind !== 'literal' || part.native === 'object'));
  }

  variableFor(expression: Expression): string {
    const name = expression.kind === 'object' ? shortName(expression.className) : 'value';
    const stem = `$${name.replace(/^[A-Z]+(?![a-z])|^./, (start) => start.toLowerCase())}`;
    let variable = stem;
    for (let count = 2; this.#taken.has(variable); count++) variable = `${stem}${count}`;
    this.#taken.add(variable);
    this.#add(`${variable} = ${this.#inline(expression)};`);
    const outer = this.#step;
    for (const call of expression.kind === 'object' ? stepsOf(expression) : []) {
      this.#step = call;
      const { form, name: member } = call.operation;
      const args = this.#arguments(call);
      const step = form === 'assign' ? `${variable}->${member} = ${args};` : `${variable}->${member}(${args});`;
      this.#add(form === 'replace' ? `${variable} = ${step}` : step);
    }
    this.#step = outer;
    if (this.#repeated.has(expression)) this.#variables.set(expression, variable);
    return variable;
  }

  #add(statement: string): void {
    this.statements.push(statement);
    this.steps.push(this.#step);
  }

  #code(expression: Expression): string {
    const needsVariable =
      this.#repeated.has(expression) || (expression.kind === 'object' && expression.calls.length > 1);
    return this.#variables.get(expression) ?? (needsVariable ? this.variableFor(expression) : this.#inline(expression));
  }

  /** For a recipe, only its first call. */
  #inline(expression: Expression): string {
    switch (expression.kind) {
      case 'literal':
        return expression.code;
      case 'repeat':
        return this.#code(expression.of);
      case 'array':
        return `[${this.#entries(expression).join(', ')}]`;
      case 'object': {
        const call = expression.calls[0] as RecipeCall;
        const [{ form, name }, className] = [call.operation, `\\${expression.className}`];
        const callee =
          form === 'new'
            ? `new ${className}`
            : form === 'static'
              ? `${className}::${name}`
              : `$settings[${className}::class]['factory']`;
        return `${callee}(${this.#arguments(call)})`;
      }
    }
  }

  #entries({ entries }: ArrayLiteral): string[] {
    return entries.map(({ key, value }) => (key === undefined ? '' : `${key} => `) + this.#code(value));
  }

  #arguments({ operation, args }: RecipeCall): string {
    const firstLeftOut = args.includes(undefined) ? args.indexOf(undefined) : args.length;
    return operation.parameters
      .flatMap(({ name, isVariadic }, index) => {
        const value = args[index];
        if (!value) return [];
        if (isVariadic && value.kind === 'array') return this.#entries(value);
        return (index > firstLeftOut ? `${name}: ` : '') + this.#code(value);
      })
      .join(', ');
  }
}
