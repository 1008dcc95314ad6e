import { randomInt } from 'node:crypto';
import { InvalidArgumentError } from 'commander';
import type { Shard } from '../../properties/report/report.js';
import { ENTRY_POINTS, type EntryPoint } from '../../vectors/calls.js';
import { readJsonFile } from '../../vectors/files/json-file.js';
import { InputError, messageOf } from '../../vectors/input-error.js';

const MILLISECONDS = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['h', 3_600_000],
]);
const MAX_TIMEOUT_MS = 86_400_000;

export function parseSeed(text: string): number {
  if (text === 'random') return randomInt(2 ** 31);
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give an integer, or "random".');
}

export function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

export function parseTimeout(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0 && Number(text) <= MAX_TIMEOUT_MS) return Number(text);
  throw new InvalidArgumentError(`Give a number of milliseconds from 1 to ${MAX_TIMEOUT_MS}.`);
}

export function parseDuration(text: string): number {
  const [, amount, unit = 's'] = /^(\d{1,9}(?:\.\d+)?)(ms|s|m|h)?$/.exec(text) ?? [];
  const milliseconds = Number(amount) * (MILLISECONDS.get(unit) ?? NaN);
  if (milliseconds > 0) return milliseconds;
  throw new InvalidArgumentError('Give a time such as 30s, 5m or 1h.');
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d{1,4}\/\d{1,4}$/.test(text) ? text.split('/').map(Number) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/4.');
}

/** JSON, or the path of a file that holds some. */
export function readTypeMap(text: string): unknown {
  if (!/^\s*[{[]/.test(text)) return readJsonFile(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`--type-map is not valid JSON: ${messageOf(error)}`);
  }
}

export function collectEntryPoint(text: string, earlier: readonly EntryPoint[] = []): EntryPoint[] {
  const name = ENTRY_POINTS.find((each) => each === text);
  if (name) return [...earlier, name];
  throw new InvalidArgumentError(`Give one of ${ENTRY_POINTS.join(', ')}.`);
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
