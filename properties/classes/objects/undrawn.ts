import type { Application } from '../application.js';
import type { Parameter } from '../source/operations.js';
import { callsIn, hasGuess, parametersOf, partsOf, recipesIn, revised, stepsOf, withArgument } from './recipe.js';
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
  const smallestFirst = recipes.toSorted((a, b) => partsOf(a).length - partsOf(b).length);
  for (const { parameter, rootWith } of smallestFirst.flatMap((root) => argumentsIn(root, specimens.application))) {
    const kinds = given.get(parameter);
    if (!kinds || parameter.isService) continue;
    given.delete(parameter);
    for (const value of await specimens.of(parameter.type)) {
      if (hasGuess(value) || kindsIn(value).every((kind) => kinds.has(kind))) continue;
      for (const kind of kindsIn(value)) kinds.add(kind);
      others.push(rootWith(value));
    }
  }
  return others;
}

/** Each argument at any depth, with a way to replace it. A held class that is checked by itself covers its own. */
function argumentsIn(
  root: Recipe,
  application: Application,
): { parameter: Parameter; rootWith: (value: Expression) => Recipe }[] {
  return recipesIn(root)
    .filter(({ className }) => className === root.className || !application.known(className)?.isCheckedByItself)
    .flatMap((part) =>
      parametersOf(part).map(({ parameter, at, index }) => ({
        parameter,
        rootWith: (value) => revised(root, new Set(), new Map([[part, withArgument(part, at, index, value)]])),
      })),
    );
}

/** A drawn object has had all its first setters. Here is a recipe without those of each optional property. */
export function withoutOptional(recipes: readonly Recipe[], application: Application): Recipe[] {
  const owners = new Set(recipes.flatMap(recipesIn).map(({ className }) => className));
  return [...owners].flatMap((owner) =>
    (application.known(owner)?.optionalProperties ?? []).flatMap((property) => {
      const recipe = recipes.find((each) => settersIn(each, owner, property).length > 0);
      return recipe ? revised(recipe, new Set(settersIn(recipe, owner, property))) : [];
    }),
  );
}

function settersIn(recipe: Recipe, owner: string, property: string): RecipeCall[] {
  return recipesIn(recipe)
    .filter(({ className }) => className === owner)
    .flatMap(stepsOf)
    .filter(({ operation }) => operation.sets.includes(property));
}

function kindsIn(value: Expression | undefined): string[] {
  if (value?.kind === 'literal') return [['enum', 'bool'].includes(value.native) ? value.code : value.native];
  if (value?.kind === 'array') return ['array', ...value.entries.flatMap((entry) => kindsIn(entry.value))];
  return value?.kind === 'object' ? [value.className] : [];
}
