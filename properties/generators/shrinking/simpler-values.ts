import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { bsonHex } from '../../../vectors/bson/write-bson.js';
import { pclassName, pclassValue } from '../../../vectors/pclass.js';
import {
  array,
  childrenOf,
  isContainer,
  isPacked,
  list,
  mapValues,
  NULL,
  objectOf,
  stdClass,
  valuesOf,
} from '../../../vectors/value.js';
import type { Container, Entry, ObjectValue, Value } from '../../../vectors/value.js';
import { isIndex } from '../../cases/marks/common-marks.js';
import { before, shorterTexts, simplerLeaves } from './simpler-leaves.js';

/** Containers longer than this are cut in chunks and not entry by entry. */
const FEW_ENTRIES = 16;
const LETTERS = ['a', 'b', 'c', 'd', 'e', 'f'];

/**
 * Values one step simpler than this one, the boldest first. Every step leads toward the same few plain shapes,
 * so that the cases that show one bug end up alike.
 */
export function* simplerValues(value: Value): Generator<Value> {
  if (value.reference && value.kind !== 'ancestor') yield { ...value, reference: false };
  yield* simplerLeaves(value);
  if (isContainer(value)) {
    yield* childrenOf(value).slice(0, FEW_ENTRIES);
    yield* simplerContainers(value);
  } else if (value.kind === 'code' && value.scope) {
    for (const scope of simplerDocuments(value.scope)) yield { ...value, scope };
  } else if (value.kind === 'document' || value.kind === 'packedArray') {
    const tree = readBsonOrDamage(Buffer.from(value.hex, 'hex'));
    for (const content of tree.kind === 'object' ? simplerDocuments(tree) : []) {
      if (value.kind === 'document' || isPacked(content.entries)) yield { ...value, hex: bsonHex(content) };
    }
  }
}

/** Like `simplerValues`, for what has to stay a stdClass. */
export function* simplerDocuments(document: ObjectValue): Generator<ObjectValue> {
  for (const entries of simplerEntries(document)) yield stdClass(entries);
}

function* simplerContainers(container: Container): Generator<Value> {
  if (container.kind === 'object') yield* simplerObjects(container);
  if (container.kind === 'array' && !isPacked(container.entries)) yield list(valuesOf(container));
  for (const entries of simplerEntries(container)) yield { ...container, entries };
}

function* simplerObjects(object: ObjectValue): Generator<Value> {
  const { className, entries, data, shared } = object;
  if (shared) yield { ...object, shared: false };
  if (data) {
    for (const simpler of before(['SuiteWriter', 'OurClass'], className))
      yield objectOf(simpler, entries, data, shared);
    for (const simpler of simplerValues(data)) yield { ...object, data: simpler };
    return;
  }
  if (className === 'stdClass') {
    yield list(valuesOf(object));
    if (new Set(entries.map(([key]) => key)).size === entries.length) yield array(entries);
  }
  for (const simpler of before(['stdClass', 'SuitePlain', 'SuiteBase'], className))
    yield { ...object, className: simpler };
}

function* simplerEntries(container: Container): Generator<readonly Entry[]> {
  const { entries } = container;
  const packed = isPacked(entries);
  for (const kept of fewerEntries(entries)) yield packed ? list(kept.map(([, value]) => value)).entries : kept;
  if (!packed && container.kind === 'array' && entries[0]?.[0] === '0') yield* shiftedDown(entries);
  if (entries.filter(([, value]) => value.kind !== 'null').length > 1) yield mapValues(container, () => NULL).entries;
  const hasFewEntries = entries.length <= FEW_ENTRIES;
  for (const [index, entry] of entries.entries()) {
    const [key, value] = entry;
    const className = pclassName(entry);
    const names = className === undefined ? [] : before(['Missing', 'YourClass', 'OurClass'], className);
    for (const name of names) yield entries.with(index, [key, pclassValue(name)]);
    for (const simpler of simplerValues(value)) yield entries.with(index, [key, simpler]);
    if (!hasFewEntries || (packed && container.kind === 'array')) continue;
    for (const simpler of simplerKeys(key, entries)) yield entries.with(index, [simpler, value]);
  }
}

/** Without the first elements, and with the indexes lowered to match: a flaw late in a list moves to its start. */
function* shiftedDown(entries: readonly Entry[]): Generator<readonly Entry[]> {
  for (let count = entries.length >> 1; count >= 1; count >>= 1) {
    if (!isPacked(entries.slice(0, count))) continue;
    const shifted = entries
      .slice(count)
      .map(([key, value]): Entry => [isIndex(key) ? String(Number(key) - count) : key, value]);
    if (new Set(shifted.map(([key]) => key)).size === shifted.length) yield shifted;
  }
}

export function* fewerEntries(entries: readonly Entry[]): Generator<readonly Entry[]> {
  const { length } = entries;
  if (length > 1) yield [];
  if (length > 2) yield entries.slice(length >> 1);
  for (let cut = length >> 1; cut > 1; cut >>= 1) yield entries.slice(0, -cut);
  // From the middle, which keeps what is odd at either end.
  if (length > FEW_ENTRIES) for (let cut = length >> 1; cut >= 1; cut >>= 1) yield entries.toSpliced(-1 - cut, cut);
  for (let index = length - 1; index >= 0; index--) {
    if (length <= FEW_ENTRIES || index === 0 || index === length - 1) yield entries.toSpliced(index, 1);
  }
}

export function* simplerKeys(key: string, siblings: readonly Entry[]): Generator<string> {
  const isFree = (candidate: string): boolean => siblings.every(([taken]) => taken !== candidate);
  yield* before(LETTERS, key).filter(isFree).slice(0, 2);
  for (const shorter of shorterTexts(key)) if (isFree(shorter)) yield shorter;
}
