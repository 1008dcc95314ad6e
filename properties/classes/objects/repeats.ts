import { isDeepStrictEqual } from 'node:util';
import type { Operation } from '../source/operations.js';
import { elementsOf, nativeOf, type PhpType } from '../source/php-type.js';
import { literal, type RecipeCall, type Expression } from './recipe.js';

export interface DrawnCall extends RecipeCall {
  /** Which of the earlier values its arguments repeat, if they do. */
  readonly repeats?: number;
}

interface Given {
  readonly value: Expression;
  readonly type: PhpType;
}

/** Lets an argument repeat an earlier value or key, since `removeTag()` would otherwise remove nothing. */
export function withRepeats(calls: readonly DrawnCall[]): RecipeCall[] {
  const done: RecipeCall[] = [];
  for (const { operation, args, repeats } of calls) {
    const earlier = repeats === undefined ? [] : done.flatMap((call) => givenFor(operation, call));
    const repeated = operation.parameters.map(({ type }, index): Expression | undefined => {
      const candidates = earlier.filter((given) => fits(given, type));
      const chosen = candidates[(repeats ?? 0) % candidates.length];
      return chosen ? { kind: 'repeat', of: chosen.value } : args[index];
    });
    done.push({ operation, args: repeated });
  }
  return done;
}

/** What an earlier call put into the properties that this operation looks at. */
function givenFor({ reads }: Operation, { operation, args }: RecipeCall): Given[] {
  return operation.parameters.flatMap(({ property, type }, index) =>
    (property ? [property] : operation.sets).some((each) => reads.includes(each)) ? within(args[index], type) : [],
  );
}

function within(value: Expression | undefined, type: PhpType): Given[] {
  if (!value || value.kind === 'repeat') return [];
  if (value.kind === 'array')
    return value.entries.flatMap((entry, index) => {
      const key = entry.key ?? String(index);
      return [
        { value: literal(key, /^-?\d/.test(key) ? 'int' : 'string'), type: [] },
        ...within(entry.value, elementsOf(type)),
      ];
    });
  const calls = value.kind === 'object' ? value.calls : [];
  const inner = calls.flatMap(({ operation, args }) =>
    operation.parameters.flatMap((each, index) => within(args[index], each.type)),
  );
  // An object that another one holds would then be in two places, which no document can say.
  return [{ value, type }, ...inner.filter((given) => given.value.kind === 'literal')];
}

/** A value of a wider type could break what a docblock promises. */
function fits({ value, type }: Given, wanted: PhpType): boolean {
  const isPlain = (native: string): boolean =>
    wanted.some((member) => member.kind === 'scalar' && !member.traits && nativeOf(member) === native);
  return isDeepStrictEqual(type, wanted) || (value.kind === 'literal' && isPlain(value.native));
}
