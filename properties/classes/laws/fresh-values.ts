import { entryAt, textOf, type Value } from '../../../vectors/value.js';
import { INSERTED_ID, valuesIn, type Written } from '../store.js';
import { differences, isDate } from './differences.js';

/** Wide enough for any zone. No generated value is this near the present. */
const NEAR_MS = 2 * 86_400_000;

/** What a write makes anew each time, such as an id or the time, and so no object can be expected to have had. */
export class FreshValues {
  /** The fields that differ between two writes of one object, by their paths. */
  readonly #paths = new Set<string>();
  readonly #texts = new Set<string | undefined>();
  readonly #newId: string | undefined;
  readonly #storedTimes: readonly Value[];

  constructor({ document, documentAgain }: Written) {
    for (const { steps, before } of document === documentAgain
      ? []
      : differences(document, documentAgain, () => true)) {
      this.#paths.add(steps.map(({ key }) => key).join('.'));
      for (const value of before ? valuesIn(before) : []) this.#texts.add(plainText(value));
    }
    const id = entryAt(document, '_id')?.[1];
    this.#newId = !id || this.#paths.has('_id') ? plainText(id ?? INSERTED_ID) : undefined;
    // Two writes within one tick of the clock do not differ.
    this.#storedTimes = valuesIn(document).filter(isPresentTime);
  }

  /** Whether the value that was read in place of `before` came from the write. */
  explainsRead(before: Value | undefined, after: Value): boolean {
    const texts = valuesIn(after).flatMap((value) => plainText(value) ?? []);
    // An object that has an id of its own has to store that one.
    if (texts.some((text) => text === this.#newId)) return !before || before.kind === 'null' || textOf(before) === '';
    if (texts.some((text) => this.#texts.has(text))) return true;
    const isExact = (value: Value): boolean => value.kind === 'date' || isDate(value);
    const isSameTime = (stored: Value): boolean =>
      !isExact(stored) || !isExact(after) || timeOf(stored) === timeOf(after);
    return isPresentTime(after) && this.#storedTimes.some(isSameTime);
  }

  /** Whether a later write may well give this field another value. */
  explainsWritten(path: readonly string[], before: Value | undefined, after: Value | undefined): boolean {
    if (path.some((_, index) => this.#paths.has(path.slice(0, index + 1).join('.')))) return true;
    return (
      !!after &&
      (plainText(after) === plainText(INSERTED_ID) || (!!before && isPresentTime(before) && isPresentTime(after)))
    );
  }
}

/** The same for an id and its hex digits, and for a date in BSON and in PHP. */
function plainText(value: Value): string | undefined {
  if (value.kind === 'date' || isDate(value)) return String(timeOf(value));
  if ('hex' in value) return value.hex;
  return 'value' in value && value.kind !== 'bool' ? String(value.value) : undefined;
}

function isPresentTime(value: Value): boolean {
  const time = timeOf(value);
  return [time, time * 1000].some((ms) => Math.abs(ms - Date.now()) < NEAR_MS);
}

/** In milliseconds for a date or its text, and as it stands for a number. */
export function timeOf(value: Value): number {
  if (value.kind === 'object') return isDate(value) && value.data ? timeOf(value.data) : NaN;
  if (value.kind === 'string')
    return /\d{4}.*\d/.test(value.value) ? Number(value.value) || Date.parse(value.value) : NaN;
  if (value.kind === 'timestamp') return Number(value.value >> 32n);
  return ['date', 'int', 'int64', 'float'].includes(value.kind) && 'value' in value ? Number(value.value) : NaN;
}
