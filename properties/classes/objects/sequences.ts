import { array, constant, constantFrom, oneof, tuple, type Arbitrary } from 'fast-check';
import type { Operation } from '../source/operations.js';
import type { Reach } from './reach.js';
import type { RecipeCall, Expression, Recipe } from './recipe.js';
import { withRepeats, type DrawnCall } from './repeats.js';

/** The values for one place. `depth` is that of the object whose argument they are. */
export interface Values<T = Expression> {
  draw(depth: number): Arbitrary<T>;
  /** Roughly how many objects one of them holds at its top. */
  readonly objects: number;
  /** One that holds none, such as null, if the place accepts any. */
  readonly empty?: { readonly value: T };
}

export type Arguments = readonly Values<Expression | undefined>[];

/**
 * How many objects an object at each depth gets, on average, beyond those that it needs. A class that can hold more
 * leaves each place empty more often, so the size of an object does not depend on how many classes there are.
 */
const BUDGETS = [6, 1.5, 0.5];
export const MAX_DEPTH = BUDGETS.length;

const STEPS = { atLeast: 6, forEach: 1.5, atMost: 60, related: 3 };
const REPEATS = constantFrom(undefined, 0, 1, 2);

/**
 * Recipes that begin with any maker and go on with any steps, in any order. Most orders would do nothing, so a step
 * tends to follow those that it needs, and some that change what it looks at.
 */
export function sequencesOf(
  { starts, reached }: Reach,
  argumentsOf: ReadonlyMap<Operation, Arguments>,
  depth: number,
): Arbitrary<Recipe> {
  const objects = [...argumentsOf.values()].flat().reduce((sum, each) => sum + each.objects, 0);
  const share = Math.min(1, (BUDGETS[depth] ?? 0) / Math.max(1, objects));
  const calls = new Map(
    [...argumentsOf].map(([operation, args]) => [operation, callsOf(operation, args, depth, share)]),
  );
  const callOf = (operation: Operation): Arbitrary<DrawnCall> => calls.get(operation) as Arbitrary<DrawnCall>;
  const isNeededBy = (start: Recipe, step: Operation): boolean =>
    start.calls.some(({ operation }) => operation === step);
  const steps = [...reached.keys()].filter(
    (operation) => !starts.some(({ calls: [maker] }) => maker?.operation === operation),
  );

  const stepOf = (step: Operation): Arbitrary<DrawnCall[]> => {
    const needsObjects = argumentsOf.get(step)?.some((each) => each.objects > 0 && !each.empty);
    return mostly(callOf(step), needsObjects ? share : 1);
  };
  // The arguments with which an earlier step was found may be the only ones that lead on.
  const asFound = (call: RecipeCall): Arbitrary<DrawnCall[]> =>
    mostly(oneof(callOf(call.operation), constant(call)), 1);
  const moves = steps.map((step) => {
    const found = reached.get(step) as Recipe;
    const needed = found.calls
      .slice(1, -1)
      .filter(({ operation }) => !starts.some((each) => isNeededBy(each, operation)));
    const related = steps.filter(({ sets }) => sets.some((property) => step.reads.includes(property)));
    const before = related.length > 0 ? [sequence(related.map(stepOf), STEPS.related)] : [];
    return joined([...needed.map(asFound), ...before, stepOf(step)]);
  });
  const length = Math.min(STEPS.atMost, Math.max(STEPS.atLeast, Math.ceil(STEPS.forEach * steps.length)));
  const made = oneof(
    { withCrossShrink: true },
    ...starts.map((start) => tuple(...start.calls.map(({ operation }) => callOf(operation)))),
  );
  return joined([made, ...(moves.length > 0 ? [sequence(moves, length)] : [])]).map((drawn) => ({
    ...(starts[0] as Recipe),
    calls: withRepeats(drawn),
  }));
}

function callsOf(operation: Operation, args: Arguments, depth: number, share: number): Arbitrary<DrawnCall> {
  const drawn = args.map((values) =>
    values.objects > 0 && values.empty && share < 1
      ? either(values.empty.value, values.draw(depth), share)
      : values.draw(depth),
  );
  const repeats = operation.reads.length > 0 && args.length > 0 ? REPEATS : constant(undefined);
  return tuple(tuple(...drawn), repeats).map(([values, which]) => ({ operation, args: values, repeats: which }));
}

/** Any step may be missing, so that shrinking can drop it by itself. */
function mostly(call: Arbitrary<DrawnCall>, share: number): Arbitrary<DrawnCall[]> {
  return either(
    [],
    call.map((each) => [each]),
    share * 0.98,
  );
}

function either<T>(least: T, arbitrary: Arbitrary<T>, share: number): Arbitrary<T> {
  const weight = Math.ceil(1000 * share);
  return oneof({ withCrossShrink: true }, { arbitrary: constant(least), weight: 1001 - weight }, { arbitrary, weight });
}

function sequence(parts: readonly Arbitrary<DrawnCall[]>[], maxLength: number): Arbitrary<DrawnCall[]> {
  return array(oneof(...parts), { maxLength, size: 'max' }).map((drawn) => drawn.flat());
}

function joined(parts: readonly Arbitrary<DrawnCall[]>[]): Arbitrary<DrawnCall[]> {
  return tuple(...parts).map((drawn) => drawn.flat());
}
