import type { Unwritten } from '../documents/writer.js';
import { Unusable, orUnusable, Unwritable } from '../unusable.js';
import type { Operation } from '../source/operations.js';
import type { PhpClass } from '../source/php-class.js';
import { findAccepted, type WhyUnwritten } from './find-accepted.js';
import type { RecipeCall, Recipe } from './recipe.js';
import { withRepeats, type DrawnCall } from './repeats.js';
import type { Specimens } from './specimens.js';
import { smallestOf } from './smallest.js';

/** How far the makers and the steps of a class could be used. */
export interface Reach {
  /** For each maker that works, its smallest object. */
  readonly starts: readonly Recipe[];
  /** For each operation that works, an accepted recipe that has it: `refund()` is there after `pay()`. */
  readonly reached: ReadonlyMap<Operation, Recipe>;
  readonly missed: ReadonlyMap<Operation, Unwritten | Unusable>;
}

export async function reachOf(
  phpClass: PhpClass,
  first: Recipe,
  whyUnwritten: WhyUnwritten,
  specimens: Specimens,
): Promise<Reach> {
  const starts = [first];
  const missed = new Map<Operation, Unwritten | Unusable>();
  for (const maker of (await specimens.makersOf(phpClass)).filter((each) => each !== first.calls[0]?.operation)) {
    const found = await orUnusable(() => smallestOf(phpClass, [maker], whyUnwritten, specimens));
    if (found instanceof Unusable) missed.set(maker, found instanceof Unwritable ? found.example.unwritten : found);
    else starts.push(found);
  }
  const reached = new Map(
    starts.toReversed().flatMap((start) => start.calls.map(({ operation }) => [operation, start])),
  );
  // A step is tried again whenever another one has been reached since, as that may be what it waits for.
  const triedWith = new Map<Operation, number>();
  const isOpen = (step: Operation): boolean => !reached.has(step) && triedWith.get(step) !== reached.size;
  for (let open = phpClass.steps.filter(isOpen); open.length > 0; open = phpClass.steps.filter(isOpen)) {
    for (const step of open) {
      triedWith.set(step, reached.size);
      const call = await specimens.firstCall(step);
      const found =
        call instanceof Unusable
          ? call
          : await placeFor(call, first, [...new Set(reached.values())], whyUnwritten, specimens);
      if (found instanceof Unusable || found.kind === 'unwritten') missed.set(step, found);
      else reached.set(step, found);
    }
  }
  return { starts, reached, missed: new Map([...missed].filter(([operation]) => !reached.has(operation))) };
}

/** Searches for arguments and for earlier steps with which this call is accepted. */
function placeFor(
  call: RecipeCall,
  start: Recipe,
  known: readonly Recipe[],
  whyUnwritten: WhyUnwritten,
  specimens: Specimens,
): Promise<Recipe | Unwritten> {
  let firstUnwritten: Unwritten | undefined;
  // That another call throws brings this one no nearer.
  const whyItselfUnwritten: WhyUnwritten = async (recipe) => {
    const unwritten = await whyUnwritten(recipe);
    firstUnwritten ??= unwritten;
    const isOfAnother =
      unwritten?.stage === 'build' &&
      unwritten.phpError?.places[0] &&
      unwritten.steps?.[0]?.operation !== call.operation;
    return isOfAnother ? firstUnwritten : unwritten;
  };
  return findAccepted(
    { ...start, calls: [...start.calls, call] },
    whyItselfUnwritten,
    async (recipe, { stage, phpError }) => {
      const [before, last] = [recipe.calls.slice(0, -1), recipe.calls.at(-1) as RecipeCall];
      const withOtherArguments = await specimens.variantsOf(recipe, before.length);
      if (stage === 'write' || phpError?.stopped) return withOtherArguments;
      const after = (past: readonly RecipeCall[], step: DrawnCall): Recipe => ({
        ...recipe,
        calls: withRepeats([...past, step]),
      });
      const pasts = pastsLike(before, known);
      const related = pasts.filter((past) =>
        past.at(-1)?.operation.sets.some((each) => call.operation.reads.includes(each)),
      );
      return [
        ...withOtherArguments,
        ...pasts.map((past) => after(past, { ...last, repeats: 0 })),
        ...(await specimens.variantsOf(recipe, 0)),
        // One line may refuse both the state and the argument.
        ...related.flatMap((past) => withOtherArguments.map(({ calls }) => after(past, calls.at(-1) as RecipeCall))),
      ];
    },
  );
}

/** Each known recipe, alone and after these calls. The last has every known step that takes a value. */
function pastsLike(calls: readonly RecipeCall[], known: readonly Recipe[]): (readonly RecipeCall[])[] {
  const extended = (steps: readonly RecipeCall[]): RecipeCall[] => [
    ...calls,
    ...steps.filter(({ operation }) => !calls.some((each) => each.operation === operation)),
  ];
  const giving = known.flatMap((recipe) => recipe.calls.slice(1).slice(-1)).filter(({ args }) => args.length > 0);
  return [...known.flatMap((recipe) => [recipe.calls, extended(recipe.calls.slice(1))]), extended(giving)];
}
