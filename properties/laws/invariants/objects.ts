import { oneof } from 'fast-check';
import { pclassName } from '../../../vectors/pclass.js';
import { PCLASS, stdClass, transform, type Value } from '../../../vectors/value.js';
import { counterparts, fieldsOf, persistableClass } from '../../cases/counterparts.js';
import { persistableObject } from '../../generators/persistable-object.js';
import { phpValue } from '../../generators/php-value.js';
import { serializableObject } from '../../generators/serializable-object.js';
import { forAllValues, type LawDefinition, type LawSubject } from '../law.js';

const withHooks = oneof(serializableObject(), persistableObject(), phpValue());

/** The value has to give the same bytes as it does with each node replaced. */
async function expectToEncodeAs(value: Value, replace: (node: Value) => Value, subject: LawSubject): Promise<void> {
  const expected = await subject.encode(transform(value, replace));
  await subject.encode(value);
  subject.expectResult(expected);
}

export const OBJECT_LAWS: readonly LawDefinition[] = [
  {
    id: 'public-properties',
    statement: 'An object without bsonSerialize() is written like a stdClass with its public properties.',
    needs: ['encode', 'classes'],
    ...forAllValues(phpValue(), (value, subject) => {
      const expose = (node: Value): Value =>
        node.kind === 'object' && !node.data ? stdClass(fieldsOf(node, subject.classes)) : node;
      return expectToEncodeAs(value, expose, subject);
    }),
  },
  {
    id: 'serializable',
    statement: 'A Serializable is written like the value that its bsonSerialize() returns.',
    needs: ['encode', 'classes'],
    ...forAllValues(withHooks, (value, subject) => {
      const unwrap = (node: Value): Value =>
        node.kind === 'object' && node.data && !persistableClass(node, subject.classes) ? node.data : node;
      return expectToEncodeAs(value, unwrap, subject);
    }),
  },
  {
    id: 'persistable-is-marked',
    statement: 'A Persistable is written as a document with exactly one __pclass, which names its class.',
    needs: ['encode', 'classes'],
    ...forAllValues(withHooks, async (value, subject) => {
      const bson = await subject.encode(value);
      for (const { container, counterpart: written } of counterparts(value, bson, subject.classes)) {
        const className = persistableClass(container, subject.classes);
        const marks = written?.kind === 'object' ? written.entries.filter(([key]) => key === PCLASS) : [];
        if (className && marks.map(pclassName).join() !== className)
          subject.fail(`${className} must be a document with one __pclass, its own`);
      }
    }),
  },
];
