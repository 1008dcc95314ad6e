import type { Parameter } from '../source/operations.js';
import { callsIn, hasGuess, partsOf, revised, stepsIn, withArgument } from './recipe.js';
import type { RecipeCall, Expression, Recipe } from './recipe.js';
import type { Specimens } from './specimens.js';

// Objects that a class can have, and that drawing gives seldom or never.

/** A recipe for each type, and each case of an enum, that a parameter takes and got in none of these. */
export async function withOtherKinds(recipes: readonly Recipe[], specimens: Specimens): Promise<Recipe[]> {
  const given = new Map<Parameter, Set<string>>();
  for (const { operation, args } of recipes.flatMap(callsIn))
    for (const [index, parameter] of operation.parameters.entries())
      given.set(parameter, new Set([...(given.get(parameter) ?? []), ...kindsIn(args[index])]));
  const others: Recipe[] = [];
  for (const root of recipes.toSorted((a, b) => partsOf(a).length - partsOf(b).length)) {
    for (const part of partsOf(root).filter((each) => each.kind === 'object')) {
      if (part.className !== root.className && specimens.application.known(part.className)?.isCheckedByItself) continue;
      for (const [at, { operation }] of part.calls.entries()) {
        for (const [index, parameter] of operation.parameters.entries()) {
          const kinds = given.get(parameter);
          if (!kinds || parameter.isService) continue;
          given.delete(parameter);
          for (const value of await specimens.of(parameter.type)) {
            if (hasGuess(value) || kindsIn(value).every((kind) => kinds.has(kind))) continue;
            for (const kind of kindsIn(value)) kinds.add(kind);
            others.push(revised(root, new Set(), new Map([[part, withArgument(part, at, index, value)]])));
          }
        }
      }
    }
  }
  return others;
}

/** A drawn object has had all its first setters. A property that the source tests with `isset()` or `??` can do without. */
export function withoutOptional(recipes: readonly Recipe[], source: string): Recipe[] {
  const tested = source.matchAll(/(?:isset|empty)\(\$this->(\w+)\)|\$this->(\w+)\s*\?\?/g);
  return [...new Set([...tested].map((match) => match.slice(1).join('')))].flatMap((property) => {
    const settersIn = (recipe: Recipe): RecipeCall[] =>
      stepsIn(recipe).filter(({ operation }) => operation.sets.includes(property));
    const recipe = recipes.find((each) => settersIn(each).length > 0);
    return recipe ? revised(recipe, new Set(settersIn(recipe))) : [];
  });
}

function kindsIn(value: Expression | undefined): string[] {
  if (value?.kind === 'literal') return [['enum', 'bool'].includes(value.native) ? value.code : value.native];
  if (value?.kind === 'array') return ['array', ...value.entries.flatMap((entry) => kindsIn(entry.value))];
  return value?.kind === 'object' ? [value.className] : [];
}
