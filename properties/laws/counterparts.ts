import { isPublic, type ClassTable } from '../../vectors/class-table.js';
import { entryAt, isContainer, PCLASS, type Container, type Entry, type Value } from '../../vectors/value.js';

/** The fields that a container contributes: its public properties, or what its hook returns. */
export function fieldsOf(container: Container, classes: ClassTable): readonly Entry[] {
  if (container.kind === 'array') return container.entries;
  const info = classes.get(container.className);
  if (!container.data) return container.entries.filter(([name]) => isPublic(info, name));
  const fields = isContainer(container.data) ? fieldsOf(container.data, classes) : [];
  return info.interfaces.has('Persistable') ? fields.filter(([key]) => key !== PCLASS) : fields;
}

/** Each container of a value, the root first, with what stands at the same keys in `result`. */
export function* counterparts(
  value: Value,
  result: Value | undefined,
  classes: ClassTable,
): Generator<[Container, Value | undefined]> {
  if (!isContainer(value)) return;
  yield [value, result];
  const holder = result?.kind === 'object' && result.data ? result.data : result;
  if (!holder || !isContainer(holder)) return;
  for (const [key, child] of fieldsOf(value, classes)) {
    if (isContainer(child)) yield* counterparts(child, entryAt(holder, key)?.[1], classes);
  }
}
