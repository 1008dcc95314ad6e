import { phpKey } from '../../show/php-literals.js';
import { entryAt, isContainer, textOf, type ObjectValue, type Value } from '../../../vectors/value.js';
import { hasHooks } from '../source/declarations.js';
import type { PhpType } from '../source/php-type.js';
import { differences, isProperty, type Difference, type Step } from './differences.js';
import type { FreshValues } from './fresh-values.js';
import { fieldFor, hintForChange } from './hints.js';
import { finding, type Finding } from './laws.js';
import type { Trip } from './trip.js';

/** Law 2. `isRewrittenAlike` says that the object which was read gives the same document again. */
export function stateChanges(after: Value, fresh: FreshValues, isRewrittenAlike: boolean, trip: Trip): Finding[] {
  const { application, written } = trip;
  // array_values() is the way to store a list, so only the keys of a declared map have to come back.
  const keepsKeys = (steps: readonly Step[]): boolean => {
    const step = steps.findLast(isProperty);
    return !!step && hasMap(application.known(classAt(step))?.propertyTypes.get(step.key) ?? []);
  };
  return [...differences(written.state, after, keepsKeys)].flatMap((difference) => {
    const { steps, before, after: value } = difference;
    // A property may get its first value on reading.
    if ((!before && isProperty(steps.at(-1) as Step)) || (value && fresh.explainsRead(before, value))) return [];
    const at = Math.max(
      0,
      steps.findLastIndex((step) => isProperty(step) && isOwner(step, trip)),
    );
    const step = steps[at];
    const owner = step && isProperty(step) ? classAt(step) : written.state.className;
    const level = levelOf(difference, isRewrittenAlike, trip);
    const property = steps[0] && isProperty(steps[0]) ? steps[0].key : undefined;
    const inner = steps.slice(property === undefined ? 0 : 1);
    const path = inner.map((each) => (isProperty(each) ? `->${each.key}` : `[${phpKey(each.key)}]`)).join('');
    const hint = hintForChange(difference, property, level, trip);
    const change = { before, after: value };
    return finding({
      law: 'same-state',
      level,
      owner,
      property: step?.key,
      fromRoot: { property, path },
      change,
      hint,
    });
  });
}

function levelOf({ steps, before, after }: Difference, isRewrittenAlike: boolean, trip: Trip): Finding['level'] {
  const step = steps.findLast(isProperty);
  if (!step) return 'fail';
  const phpClass = trip.application.known(classAt(step));
  const isWhole = step === steps.at(-1);
  const isGone = !after || after.kind === 'null';
  const text = before && textOf(before);
  if ((text === '' || text === '0') && isGone) return 'warn';
  if (before && after && (numberOf(before) === numberOf(after) || (after.kind === 'objectId' && after.hex === text)))
    return 'warn';
  const held = entryAt(step.container, step.key)?.[1];
  const isEmptyArray = held?.kind === 'array' && held.entries.length === 0;
  // A flag or a snapshot that the class keeps for itself, such as $isNew.
  const isBlank = held?.kind === 'bool' || held?.kind === 'null' || isEmptyArray;
  if (
    isBlank &&
    after &&
    isRewrittenAlike &&
    !phpClass?.isGiven(step.key) &&
    !fieldFor(trip.written.document, step.key)
  )
    return 'warn';
  // Whatever a property is meant to hold, it must not lose all of it.
  const isLost =
    isWhole && (isGone || (after.kind === before?.kind && !(isContainer(after) && after.entries.length > 0)));
  const mayBeGuess = phpClass?.isVague(step.key) && (trip.hasGuess || isEmptyArray);
  return mayBeGuess && !isLost ? 'doubt' : 'fail';
}

/** A class without hooks is stored by the class that holds it, so that one answers for it. */
function isOwner(step: Step, { application }: Trip): boolean {
  const declared = application.known(classAt(step))?.declared;
  return !!declared && hasHooks(declared);
}

function classAt({ container }: Step): string {
  return (container as ObjectValue).className;
}

function hasMap(type: PhpType): boolean {
  return type.some((member) => member.kind === 'map' || (member.kind === 'list' && hasMap(member.element)));
}

/** NaN unless it is a number, or the text of one. */
function numberOf(value: Value): number {
  if (value.kind === 'string') return /^-?\d+(\.\d+)?$/.test(value.value) ? Number(value.value) : NaN;
  return value.kind === 'int' || value.kind === 'int64' || value.kind === 'float' ? Number(value.value) : NaN;
}
