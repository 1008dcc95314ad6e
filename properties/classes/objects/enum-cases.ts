import type { Application } from '../application.js';
import type { Parameter } from '../source/operations.js';
import { classesIn } from '../source/php-type.js';
import { callsIn, literal, partsOf, revised, type Expression, type Recipe } from './recipe.js';

/** One parameter that was given cases of one enum. */
interface Given {
  readonly smallest: Recipe;
  readonly value: Expression;
  readonly codes: Set<string>;
}

/** A recipe for each case of an enum that a parameter got in none of these. Chance alone misses some of a long list. */
export function withOtherCases(recipes: readonly Recipe[], application: Application): Recipe[] {
  const given = new Map<Parameter, Map<string, Given>>();
  for (const recipe of recipes.toSorted((a, b) => partsOf(a).length - partsOf(b).length)) {
    for (const { operation, args } of callsIn(recipe)) {
      for (const [index, parameter] of operation.parameters.entries()) {
        const byEnum = given.get(parameter) ?? new Map<string, Given>();
        given.set(parameter, byEnum);
        for (const value of partsOf(args[index])) {
          if (value.kind !== 'literal' || value.native !== 'enum') continue;
          const name = classesIn(parameter.type).find((each) => value.code.startsWith(`\\${each}::`));
          if (name === undefined) continue;
          byEnum.set(name, byEnum.get(name) ?? { smallest: recipe, value, codes: new Set() });
          byEnum.get(name)?.codes.add(value.code);
        }
      }
    }
  }
  return [...given.values()]
    .flatMap((byEnum) => [...byEnum])
    .flatMap(([name, { smallest, value, codes }]) =>
      (application.known(name)?.declared.cases ?? [])
        .map((each) => literal(`\\${name}::${each}`, 'enum'))
        .filter(({ code }) => !codes.has(code))
        .map((other) => revised(smallest, new Set(), new Map([[value, other]]))),
    );
}
