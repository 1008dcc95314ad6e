import { someValue, type Value } from '../../../vectors/value.js';
import { isDate } from './differences.js';

const SECOND_MS = 1000;
/** Every zone is a multiple of this away from UTC. */
const QUARTER_HOUR_MS = 900_000;
/** Wide enough for any zone. No generated value is this near the present. */
const NEAR_MS = 2 * 86_400_000;
const YEAR_MS = 365 * 86_400_000;

/** In milliseconds, for a date, its text, or a Unix time of this century in seconds or milliseconds. Otherwise NaN. */
export function instantOf(value: Value): number {
  if (value.kind === 'object') return isDate(value) && value.data ? instantOf(value.data) : NaN;
  if (value.kind === 'date') return Number(value.value);
  if (value.kind === 'timestamp') return Number(value.value >> 32n) * SECOND_MS;
  if (!('value' in value) || value.kind === 'bool') return NaN;
  const text = String(value.value);
  if (/^[1-4]\d{9}(\d{3})?(\.\d+)?$/.test(text)) return Number(text) * (Number(text) < 1e10 ? SECOND_MS : 1);
  return text.length < 50 && /\d{4}[-/]\d\d|\d\d:\d\d/.test(text) ? Date.parse(text) : NaN;
}

function isTime(value: Value): boolean {
  return (
    !Number.isNaN(instantOf(value)) || (value.kind === 'string' && /^[\d\s./-]*\d\d:\d\d[\d:]*$/.test(value.value))
  );
}

export function isPresentTime(value: Value | undefined): boolean {
  return !!value && Math.abs(instantOf(value) - Date.now()) < NEAR_MS;
}

/** Whether a clock may have gone into it, as it has into no generated date. */
export function mayHoldClock(value: Value): boolean {
  return someValue(value, (each) => isTime(each) && !(instantOf(each) < Date.now() - YEAR_MS));
}

/** To the second, and in any zone, since the text of a time need not name one. */
export function isSameTime(one: Value, other: Value): boolean {
  const apart = Math.abs(instantOf(one) - instantOf(other));
  return apart < NEAR_MS && Math.abs(apart - Math.round(apart / QUARTER_HOUR_MS) * QUARTER_HOUR_MS) < SECOND_MS;
}

export function isCutToSeconds(before: Value, after: Value): boolean {
  return isDate(before) && isDate(after) && instantOf(after) === Math.floor(instantOf(before) / SECOND_MS) * SECOND_MS;
}

export function isWholeMinute(value: Value): boolean {
  return instantOf(value) % (60 * SECOND_MS) === 0;
}
