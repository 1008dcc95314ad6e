import { entryAt, isContainer, type ObjectValue, type Value } from '../../../vectors/value.js';
import { phpKey } from '../../show/php-literals.js';
import { callsIn, hasGuess } from '../objects/recipe.js';
import { hasHooks } from '../source/declarations.js';
import { guessAt, likenessOf } from './circumstances.js';
import { differences, isProperty, type StateDifference, type PathStep } from './differences.js';
import { fieldFor } from './fields.js';
import { hintForChange } from './hints.js';
import { finding, type Circumstance, type Finding } from './laws.js';
import { isCutToSeconds, isPresentTime } from './times.js';
import type { Trip } from './trip.js';

/** Where two states of an object part. A property may get its first value on reading. */
export function changedProperties(before: Value, after: Value, { application }: Trip): StateDifference[] {
  // array_values() is the way to store a list, so only the keys of a declared map have to come back.
  const keepsKeys = (steps: readonly PathStep[]): boolean => {
    const step = steps.findLast(isProperty);
    return !!step && !!application.known(classAt(step))?.keepsKeys(step.key);
  };
  return [...differences(before, after, keepsKeys)].filter(
    (difference) => difference.before || !isProperty(difference.steps.at(-1) as PathStep),
  );
}

/** `isRewrittenAlike` says that the object which was read gives the same document again. */
export function stateChange(difference: StateDifference, isRewrittenAlike: boolean, trip: Trip): Finding {
  const circumstances = circumstancesOf(difference, isRewrittenAlike, trip);
  const fields = fieldsOfChange(difference, trip);
  const hint = hintForChange(difference, fields.fromRoot?.property, circumstances[0]?.name, trip);
  return finding({ law: 'same-state', ...fields, circumstances, hint });
}

/** Whose property changed, and how to get there from the object that was built. */
export function fieldsOfChange(
  { steps, before, after }: StateDifference,
  trip: Trip,
): Pick<Finding, 'owner' | 'property' | 'fromRoot' | 'change'> {
  const step = steps.findLast((each) => isProperty(each) && isOwner(each, trip)) ?? steps[0];
  const property = steps[0] && isProperty(steps[0]) ? steps[0].key : undefined;
  const inner = steps.slice(property === undefined ? 0 : 1);
  const path = inner.map((each) => (isProperty(each) ? `->${each.key}` : `[${phpKey(each.key)}]`)).join('');
  const owner = step && isProperty(step) ? classAt(step) : trip.reading.className;
  return { owner, property: step?.key, fromRoot: { property, path }, change: { before, after } };
}

function circumstancesOf(difference: StateDifference, isRewrittenAlike: boolean, trip: Trip): Circumstance[] {
  const { steps, before, after } = difference;
  const step = steps.findLast(isProperty);
  if (!step) return [];
  const likeness = likenessOf(before, after);
  if (likeness) return [likeness];
  if (before && after && isPresentTime(before) && isCutToSeconds(before, after)) return [{ name: 'own-time' }];
  const phpClass = trip.application.known(classAt(step));
  const held = entryAt(step.container, step.key)?.[1];
  const isEmptyArray = held?.kind === 'array' && held.entries.length === 0;
  // A flag or a snapshot, such as $isNew.
  const mayBeFlag = held?.kind === 'bool' || held?.kind === 'null' || isEmptyArray;
  const isCallers =
    phpClass?.isGiven(step.key) ||
    callsIn(trip.written.recipe).some(({ operation }) => operation.sets.includes(step.key));
  if (mayBeFlag && after && isRewrittenAlike && !isCallers && !fieldFor(trip.stored, step.key))
    return [{ name: 'own-flag' }];
  // Whatever a property is meant to hold, it must not lose all of it.
  const isGone = !after || after.kind === 'null';
  const isLost =
    step === steps.at(-1) &&
    (isGone || (after.kind === before?.kind && !(isContainer(after) && after.entries.length > 0)));
  const mayBeGuess = phpClass?.isVague(step.key) && (isEmptyArray || hasGuess(trip.written.recipe));
  return mayBeGuess && !isLost ? [guessAt(`$${step.key}`)] : [];
}

/** A class without hooks is stored by the class that holds it, so that one answers for it. */
function isOwner(step: PathStep, { application }: Trip): boolean {
  const declared = application.known(classAt(step))?.declared;
  return !!declared && hasHooks(declared);
}

export function classAt({ container }: PathStep): string {
  return (container as ObjectValue).className;
}
