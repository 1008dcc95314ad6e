import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { isPacked, type Container, type Entry, type ObjectValue, type Value } from '../../vectors/value.js';
import type { PlaceOfValue } from './mutant.js';

// What the mutants ask about a value and its place.

export function isList(value: Value | undefined): boolean {
  return value?.kind === 'array' && isPacked(value.entries);
}

export function isInList({ around, isHookData }: PlaceOfValue): boolean {
  return !isHookData && isList(around.at(-1));
}

export function isPersistable(value: Value | undefined): boolean {
  return value?.kind === 'object' && BUILT_IN_CLASSES.implements(value.className, 'Persistable');
}

export function dataOf(value: Value): Container | undefined {
  const data = value.kind === 'object' ? value.data : undefined;
  return data?.kind === 'array' || data?.kind === 'object' ? data : undefined;
}

export function asClass(object: Value, className: string): ObjectValue {
  return { ...(object as ObjectValue), className };
}

export function withEntries(container: Container, change: (entries: readonly Entry[]) => readonly Entry[]): Container {
  return { ...container, entries: change(container.entries) };
}

/** The order that a JavaScript object gives its keys. */
export function inJavaScriptOrder(entries: readonly Entry[]): Entry[] {
  const rank = (key: string): number =>
    /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1 ? Number(key) : 2 ** 32;
  return entries.toSorted(([a], [b]) => rank(a) - rank(b));
}
