import { isContainer, valuesIn, type Value } from '../../../vectors/value.js';
import { isSameName } from '../source/names.js';

/** The key of a field, at any depth, that seems to be named for this property. */
export function fieldFor(document: Value, property: string): string | undefined {
  const keys = valuesIn(document).flatMap((value) => (isContainer(value) ? value.entries.map(([key]) => key) : []));
  return keys.find((key) => isSameName(key, property));
}
