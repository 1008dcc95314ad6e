import { integerKey } from '../../../reference/php-array.js';
import { findDifference } from '../../../vectors/difference.js';
import {
  isContainer,
  isPacked,
  PCLASS,
  textOf,
  type Container,
  type ObjectValue,
  type Value,
} from '../../../vectors/value.js';

export interface PathStep {
  readonly container: Container;
  readonly key: string;
}

export interface StateDifference {
  /** From the root to the two values. */
  readonly steps: readonly PathStep[];
  /** Undefined for a property or a field that is not there. */
  readonly before: Value | undefined;
  readonly after: Value | undefined;
}

/** Whether a change of the int keys of the array at this place counts. */
type KeepsKeys = (steps: readonly PathStep[]) => boolean;

/** Every place where two objects or documents part. The order of named keys does not count. */
export function* differences(
  before: Value | undefined,
  after: Value | undefined,
  keepsKeys: KeepsKeys,
  steps: readonly PathStep[] = [],
): Generator<StateDifference, void, void> {
  if (!before || !after || !isContainer(before) || !isContainer(after)) {
    if (!before || !after || findDifference(before, after)) yield { steps, before, after };
    return;
  }
  if (classOf(before) !== classOf(after)) return yield { steps, before, after };
  if (isDate(before)) {
    if (isOtherDate(before as ObjectValue, after as ObjectValue)) yield { steps, before, after };
    return;
  }
  if (before.kind === 'object' && after.kind === 'object' && (before.data || after.data)) {
    // The content of a zone or an interval is one text, which is shown with its class.
    if (before.data?.kind !== 'string') yield* differences(before.data, after.data, keepsKeys, steps);
    else if (!after.data || findDifference(before.data, after.data)) yield { steps, before, after };
  }
  const isRenumbered =
    before.kind === 'array' && hasIntKeys(before) && isPacked(after.entries) && before.entries.length > 0;
  if (isRenumbered && !keepsKeys(steps)) {
    if (before.entries.length !== after.entries.length) return yield { steps, before, after };
    for (const [index, [key, value]] of before.entries.entries())
      yield* differences(value, after.entries[index]?.[1], keepsKeys, [...steps, { container: before, key }]);
    return;
  }
  const [was, is] = [new Map(before.entries), new Map(after.entries)];
  for (const key of new Set([...was.keys(), ...is.keys()]))
    if (key !== PCLASS)
      yield* differences(was.get(key), is.get(key), keepsKeys, [...steps, { container: before, key }]);
}

export function keysOf(steps: readonly PathStep[]): string[] {
  return steps.map(({ key }) => key);
}

export function hasIntKeys({ entries }: Container): boolean {
  return entries.every(([key]) => integerKey(key) !== undefined);
}

export function isDate(value: Value | undefined): boolean {
  return value?.kind === 'object' && value.className === 'DateTimeImmutable';
}

/** A date's text in its own zone. Its `data` is the text in PHP's default zone. */
export function ownTextOf(date: ObjectValue): string {
  const value = date.entries[0]?.[1] ?? date.data;
  return (value && textOf(value)) ?? '';
}

/** BSON keeps no zone, so only a date of the default zone that comes back in UTC counts. It prints another time. */
function isOtherDate(before: ObjectValue, after: ObjectValue): boolean {
  if (!before.data || !after.data || findDifference(before.data, after.data)) return before.data !== after.data;
  return before.entries.length === 0 && after.entries.length > 0 && ownTextOf(after).endsWith('+00:00');
}

/** A step into an object that is more than a map. */
export function isProperty({ container }: PathStep): boolean {
  return container.kind === 'object' && container.className !== 'stdClass';
}

function classOf(container: Container): string {
  return container.kind === 'object' ? container.className : 'array';
}
