import { entryAt, isContainer, type ArrayValue, type Container, type Entry, type Value } from '../../vectors/value.js';

export function fieldPathsOf(typeMap: ArrayValue): readonly Entry[] {
  const fieldPaths = entryAt(typeMap, 'fieldPaths')?.[1];
  return fieldPaths?.kind === 'array' ? fieldPaths.entries : [];
}

export function pathMatches(fieldPath: string, path: readonly string[]): boolean {
  const segments = fieldPath.split('.');
  return (
    segments.length === path.length && segments.every((segment, index) => segment === '$' || segment === path[index])
  );
}

export interface ValueAtPath {
  readonly path: readonly string[];
  readonly value: Value;
}

/** Each value below the root, with its path. */
export function placesIn(
  container: Container,
  prefix: readonly string[] = [],
  places: ValueAtPath[] = [],
): ValueAtPath[] {
  for (const entry of container.entries) {
    const path = [...prefix, entry[0]];
    const value = entry[1];
    places.push({ path, value });
    if (isContainer(value)) placesIn(value, path, places);
  }
  return places;
}
