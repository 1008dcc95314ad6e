import { quote } from '../../show/bson-text.js';
import { isPacked, valuesIn, type Container, type ObjectValue, type Value } from '../../../vectors/value.js';
import { isSameName } from '../source/names.js';
import { hasIntKeys } from './differences.js';
import { finding, type Finding } from './laws.js';
import { persistableAt } from './same-document.js';
import type { Trip } from './trip.js';

export function listsAsDocuments({ application, stored: document, written }: Trip): Finding[] {
  const documents = valuesIn(document).filter((value) => value.kind === 'object');
  const keysOf = ({ entries }: Container): string => entries.map(([key]) => key).join();
  const isDocumentList = (value: Value): value is ObjectValue => value.kind === 'object' && hasIntKeys(value);
  if (!documents.some(isDocumentList)) return [];
  return valuesIn(written.state).flatMap((object) => {
    const phpClass = object.kind === 'object' ? application.known(object.className) : undefined;
    if (object.kind !== 'object' || !phpClass) return [];
    return object.entries.flatMap(([property, held]) => {
      const value = held.kind === 'object' ? held.data : held;
      if (value?.kind !== 'array' || !phpClass.isList(property)) return [];
      const own = documents.filter((container) => (persistableAt(container) ?? object.className) === object.className);
      const fields = own.flatMap(({ entries }) => entries);
      const named = fields.filter(([key]) => isSameName(key, property)).map(([, field]) => field);
      // The field may have another name than the property, and then only its keys tell.
      const suspects = named.length > 0 ? named : isPacked(value.entries) ? [] : documents;
      const stored = suspects.filter(isDocumentList).find((each) => named.length > 0 || keysOf(each) === keysOf(value));
      if (!stored) return [];
      const renumbered =
        held === value ? `array_values($this->${property})` : `iterator_to_array($this->${property}, false)`;
      const remedy = isPacked(stored.entries)
        ? `Queries for an element do not match in a document. Write $this->${property} as an array, with no cast to an object.`
        : `The keys have a gap, so queries for an element no longer match. Write ${renumbered}.`;
      const hint = remedy + (held === value ? ' If the keys matter, declare it as array<int, T>.' : '');
      return finding({ law: 'list-is-array', owner: object.className, property, hint });
    });
  });
}

export function repeatedKeys(document: ObjectValue, { stored, reading }: Trip): Finding[] {
  return valuesIn(document).flatMap((container) => {
    if (container.kind !== 'object' || new Map(container.entries).size === container.entries.length) return [];
    const keys = container.entries.map(([key]) => key);
    const key = keys.find((each, index) => keys.indexOf(each) < index) as string;
    const owner = persistableAt(container) ?? reading.className;
    const hint =
      key === '__pclass'
        ? "The extension adds __pclass to what bsonSerialize() returns. Don't keep it: unset($data['__pclass']) in bsonUnserialize()."
        : 'Return that key only once from bsonSerialize().';
    const error = `${quote(key)} is written twice${document === stored ? '' : ', once the object has been read'}`;
    return finding({ law: 'keys-once', owner, error, document, hint });
  });
}
