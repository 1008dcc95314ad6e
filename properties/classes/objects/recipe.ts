import { shortName } from '../source/declarations.js';
import type { Operation } from '../source/php-class.js';

/** How to build one object: a call of its constructor, and then a few assignments and calls of its methods. */
export interface Recipe {
  readonly kind: 'object';
  readonly className: string;
  readonly calls: readonly Call[];
}

export interface Call {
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
    if (part?.kind === 'object') for (const { args } of part.calls) args.forEach(visit);
  };
  visit(root);
  return parts;
}

export function hasGuess(expression: Expression): boolean {
  return partsOf(expression).some((part) => part.kind === 'literal' && part.isGuess);
}

export function withCall(recipe: Recipe, index: number, call: Call | undefined): Recipe {
  return { ...recipe, calls: call ? recipe.calls.with(index, call) : recipe.calls.toSpliced(index, 1) };
}

export function withArgument(recipe: Recipe, callIndex: number, index: number, value: Expression | undefined): Recipe {
  const { operation, args } = recipe.calls[callIndex] as Call;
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

/** A function's body that gives the object. */
export function returningCodeOf(recipe: Recipe): string {
  const { statements, variable } = phpCodeOf(recipe);
  return `${statements.join(' ')} return ${variable};`;
}

class Printer {
  readonly statements: string[] = [];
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
    const start = this.#inline(expression);
    this.statements.push(`${variable} = ${start};`);
    for (const call of expression.kind === 'object' ? expression.calls.slice(1) : []) {
      const { form, name: member } = call.operation;
      const args = this.#arguments(call);
      const step = form === 'assign' ? `${variable}->${member} = ${args};` : `${variable}->${member}(${args});`;
      this.statements.push(form === 'replace' ? `${variable} = ${step}` : step);
    }
    if (this.#repeated.has(expression)) this.#variables.set(expression, variable);
    return variable;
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
        const call = expression.calls[0] as Call;
        const { className } = expression;
        const callee =
          call.operation.form === 'new' ? `new \\${className}` : `$settings[\\${className}::class]['factory']`;
        return `${callee}(${this.#arguments(call)})`;
      }
    }
  }

  #entries({ entries }: ArrayLiteral): string[] {
    return entries.map(({ key, value }) => (key === undefined ? '' : `${key} => `) + this.#code(value));
  }

  #arguments({ operation, args }: Call): string {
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
