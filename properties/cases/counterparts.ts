import { isPublic, type ClassTable } from '../../vectors/class-table.js';
import { entryAt, isContainer, PCLASS, type Container, type Entry, type Value } from '../../vectors/value.js';

interface Counterpart {
  readonly container: Container;
  readonly counterpart: Value | undefined;
}

/** The fields that a container contributes: its public properties, or what its hook returns. */
export function fieldsOf(container: Container, classes: ClassTable): readonly Entry[] {
  if (container.kind === 'array') return container.entries;
  const info = classes.get(container.className);
  if (!container.data) return container.entries.filter((entry) => isPublic(info, entry[0]));
  const fields = isContainer(container.data) ? fieldsOf(container.data, classes) : [];
  return info.interfaces.has('Persistable') ? fields.filter((entry) => entry[0] !== PCLASS) : fields;
}

/** Each container of a value, the root first, with what stands at the same keys in `result`. */
export function counterparts(
  value: Value,
  result: Value | undefined,
  classes: ClassTable,
  pairs: Counterpart[] = [],
): Counterpart[] {
  if (!isContainer(value)) return pairs;
  pairs.push({ container: value, counterpart: result });
  const holder = result?.kind === 'object' && result.data ? result.data : result;
  if (!holder || !isContainer(holder)) return pairs;
  for (const field of fieldsOf(value, classes)) {
    if (isContainer(field[1])) counterparts(field[1], entryAt(holder, field[0])?.[1], classes, pairs);
  }
  return pairs;
}

/** The class of the value, if it is Persistable. */
export function persistableClass(value: Value, classes: ClassTable): string | undefined {
  return value.kind === 'object' && classes.implements(value.className, 'Persistable') ? value.className : undefined;
}
