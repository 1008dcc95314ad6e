import type { ClassTable } from '../../vectors/class-table.js';
import { pclassName } from '../../vectors/pclass.js';
import { PCLASS, stdClass, transform, type Value } from '../../vectors/value.js';
import { drawValue, HOOKS, OBJECTS } from '../generators/internals/draw-value.js';
import { counterparts, fieldsOf } from '../cases/counterparts.js';
import { lawOfValues } from './law.js';

/** The class of the value, if it is Persistable. */
function persistableClass(value: Value, classes: ClassTable): string | undefined {
  return value.kind === 'object' && classes.implements(value.className, 'Persistable') ? value.className : undefined;
}

/** Only public properties are written: an object encodes as a stdClass of those. */
export const publicProperties = lawOfValues(
  'public-properties',
  (dice) => drawValue(dice, { shapes: OBJECTS, opaque: true }),
  async (value, subject) => {
    const expose = (node: Value): Value =>
      node.kind === 'object' && !node.data ? stdClass(fieldsOf(node, subject.classes)) : node;
    const expected = await subject.encode(transform(value, expose));
    await subject.encode(value);
    subject.expectLatest(expected);
  },
);

/** A Serializable encodes as what it returns. */
export const serializable = lawOfValues(
  'serializable',
  (dice) => drawValue(dice, { shapes: HOOKS, opaque: true }),
  async (value, subject) => {
    const unwrap = (node: Value): Value =>
      node.kind === 'object' && node.data && !persistableClass(node, subject.classes) ? node.data : node;
    const expected = await subject.encode(transform(value, unwrap));
    await subject.encode(value);
    subject.expectLatest(expected);
  },
);

/** A Persistable is a document with exactly one `__pclass`, its own. */
export const persistableIsMarked = lawOfValues(
  'persistable-is-marked',
  (dice) => drawValue(dice, { shapes: HOOKS, opaque: true }),
  async (value, subject) => {
    for (const { container, counterpart: written } of counterparts(
      value,
      await subject.encode(value),
      subject.classes,
    )) {
      const className = persistableClass(container, subject.classes);
      if (!className) continue;
      const names = written?.kind === 'object' ? written.entries.filter(([key]) => key === PCLASS).map(pclassName) : [];
      if (names.length !== 1 || names[0] !== className) {
        subject.object(`${className} must be a document with one __pclass, its own`);
      }
    }
  },
);

/** A Persistable comes back as its class, at any depth. */
export const persistableComesBack = lawOfValues(
  'persistable-comes-back',
  (dice) => drawValue(dice, { shapes: HOOKS, opaque: true }),
  async (value, subject) => {
    const decoded = await subject.decode(await subject.encode(value));
    for (const { container, counterpart: restored } of counterparts(value, decoded, subject.classes)) {
      const cameBackAs = restored?.kind === 'object' ? restored.className : undefined;
      const className = persistableClass(container, subject.classes);
      if (className && cameBackAs !== className) {
        subject.object(`${className} must come back as its class`);
      }
    }
  },
);
