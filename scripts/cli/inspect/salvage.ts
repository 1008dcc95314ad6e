import { documentOf, elementsOf, isWhole, type Element } from '../../../properties/implementations/server/wire.js';
import * as ElementType from '../../../reference/element-type.js';
import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { array, stdClass, type Entry, type ObjectValue } from '../../../vectors/value.js';

const MAX_DEPTH = 100;

export interface Salvaged {
  /** The fields that can be read. */
  readonly tree: ObjectValue;
  readonly flaws: { readonly path: readonly string[]; readonly flaw: BsonFlaw }[];
}

/** Reads on past each corrupt field of a document whose length can still be told. */
export function salvage(bytes: Buffer): Salvaged {
  const flaws: Salvaged['flaws'] = [];
  const entriesOf = (document: Buffer, path: readonly string[]): Entry[] => {
    const elements = elementsOf(document);
    const entries = elements.flatMap((element) => entryOf(element, path));
    if (isWhole(elements, document)) return entries;
    const rest = document.subarray(
      elements.reduce((offset, { whole }) => offset + whole.length, 4),
      -1,
    );
    note(tryReadBson(documentOf([{ key: '', type: 0, payload: rest, whole: rest }])), path);
    return entries;
  };
  const note = (read: ObjectValue | BsonFlaw, path: readonly string[]): void => {
    if (read instanceof BsonFlaw) flaws.push({ path: [...path, ...read.path], flaw: read });
  };
  const entryOf = (element: Element, path: readonly string[]): readonly Entry[] => {
    const read = tryReadBson(documentOf([element]));
    if (!(read instanceof BsonFlaw)) return read.entries;
    const { key, type, payload } = element;
    const isFramed =
      (type === ElementType.DOCUMENT || type === ElementType.ARRAY) && payload.length >= 5 && payload.at(-1) === 0;
    if (isFramed && read.path.length > 0 && path.length < MAX_DEPTH) {
      return [[key, (type === ElementType.ARRAY ? array : stdClass)(entriesOf(payload, [...path, key]))]];
    }
    note(read, path);
    // A stand-in, so that the elements after it keep their places.
    return [[key, { kind: 'null' }]];
  };
  return { tree: stdClass(entriesOf(bytes, [])), flaws };
}
