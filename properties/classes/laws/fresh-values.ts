import { entryAt, isContainer, someValue, valuesIn, type ObjectValue, type Value } from '../../../vectors/value.js';
import { isEmptyTimestamp } from '../documents/insert.js';
import type { Written } from '../documents/writer.js';
import { differences, keysOf } from './differences.js';
import { isPresentTime, isSameTime, isWholeMinute, mayHoldClock } from './times.js';

/** The fields that one and the same object was seen to write in more than one way, such as a time or a nonce. */
export class VaryingFields {
  readonly #names: Set<string>;

  constructor(names: readonly string[] = []) {
    this.#names = new Set(names);
  }

  learn(first: ObjectValue, later: readonly ObjectValue[]): void {
    for (const document of later)
      for (const { steps } of differences(first, document, () => true)) this.#names.add(nameOf(keysOf(steps)));
  }

  /** The varying field that these keys lead to or into. */
  around(keys: readonly string[]): string | undefined {
    return keys.map((_, index) => nameOf(keys.slice(0, index + 1))).find((name) => this.#names.has(name));
  }

  /** The same, for a field that need not be compared. An `_id` that changes is a bug, so it is never one. */
  leftOutAround(keys: readonly string[]): string | undefined {
    return keys.includes('_id') ? undefined : this.around(keys);
  }
}

/** A field may vary for one object and not for the next, as it does with `$this->createdAt ?? time()`. */
export interface Varying {
  readonly ofClass: VaryingFields;
  readonly ofObject: VaryingFields;
}

/** A value in a document that its object did not give it, since the write or the insert made it. */
export interface FreshValue {
  readonly keys: readonly string[];
  readonly value: Value;
}

/** The fresh value that was read in the place of `before`, if it was one. */
export function freshValueIn(
  before: Value | undefined,
  after: Value,
  { sent, stored, state }: Written,
  { ofClass, ofObject }: Varying,
): FreshValue | undefined {
  const parts = valuesIn(after);
  for (const { keys, value } of leavesOf(stored)) {
    const text = plainText(value);
    if (!parts.some((part) => (text !== undefined && plainText(part) === text) || isSameTime(part, value))) continue;
    // What another object showed is no reason to excuse the loss of a value that this one was given.
    const varying = isBlank(before) || mayHoldClock(value) ? ofClass : ofObject;
    const isOfServer = !isEmptyTimestamp(value) && isEmptyTimestamp(entryAt(sent, keys.join('.'))?.[1]);
    // An object that has an id or a Timestamp of its own has to get that one back.
    if (keys.includes('_id') || isOfServer) {
      const isNew = isOfServer || isNewId(value, state) || varying.around(keys);
      if (isNew && isBlank(before)) return { keys, value };
    } else if (varying.around(keys)) return { keys, value };
    // Today's date, or the present minute, does not vary within a second.
    else if (isPresentTime(value) && isWholeMinute(value) && !isPresentTime(before)) return { keys, value };
  }
  return undefined;
}

/** One that the write or the insert made, since the object does not have it. */
export function isNewId(id: Value, state: Value): boolean {
  return id.kind === 'objectId' && !someValue(state, (held) => plainText(held) === id.hex);
}

export function isBlank(value: Value | undefined): boolean {
  if (value?.kind === 'array') return value.entries.length === 0;
  return !value || value.kind === 'null' || ('value' in value && value.kind !== 'timestamp' && !value.value);
}

/** As a field path, in which `$` stands for any element of a list. */
export function nameOf(keys: readonly string[]): string {
  return keys.map((key) => (/^\d+$/.test(key) ? '$' : key)).join('.');
}

/** The same for an id and its hex digits, and for a number and its text. */
function plainText(value: Value): string | undefined {
  if ('hex' in value) return value.hex;
  return 'value' in value ? String(value.value) : undefined;
}

function leavesOf(value: Value, keys: readonly string[] = []): { keys: readonly string[]; value: Value }[] {
  return isContainer(value)
    ? value.entries.flatMap(([key, each]) => leavesOf(each, [...keys, key]))
    : [{ keys, value }];
}
