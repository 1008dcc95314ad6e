import { isUtf8 } from 'node:buffer';
import { documentOf, eachElement, type Element } from '../../properties/implementations/server/wire.js';
import * as ElementType from '../../reference/element-type.js';
import { BsonFlaw, MAX_DEPTH, tryReadBsonUpTo } from '../../vectors/bson/read-bson.js';
import { NULL, type Container, type Value } from '../../vectors/value.js';

/** A document or an array. A tree is one, and so is what `salvage` gives. */
export interface Branch {
  readonly kind: Container['kind'];
  readonly entries: Iterable<readonly [key: string, part: SalvagedPart]>;
}

/** Stands in the place of what can't be read. Its path begins in the branch that holds it. */
export interface Unreadable {
  readonly kind: 'unreadable';
  readonly flaw: Pick<BsonFlaw, 'flaw' | 'message' | 'path'>;
}

export type SalvagedPart = Exclude<Value, Container> | Branch | Unreadable;

export function isBranch(part: SalvagedPart): part is Branch {
  return part.kind === 'array' || part.kind === 'object';
}

/**
 * Reads one field at a time, and keeps none. So it gets past each corrupt field whose length can still be told, and
 * through a document whose tree would not fit in memory.
 */
export function salvage(bytes: Buffer, kind: Branch['kind'] = 'object', depth = 0): Branch {
  function* entries(): Generator<readonly [string, SalvagedPart]> {
    let offset = 4;
    for (const element of eachElement(bytes)) {
      offset += element.whole.length;
      yield [element.key, partOf(element, depth + 1)];
    }
    if (offset < bytes.length - 1) yield ['', leafOf(bytes.subarray(offset, -1))];
  }
  return { kind, entries: { [Symbol.iterator]: entries } };
}

function partOf({ key, type, payload, whole }: Element, depth: number): SalvagedPart {
  const isFramed =
    (type === ElementType.DOCUMENT || type === ElementType.ARRAY) && payload.length >= 5 && payload.at(-1) === 0;
  if (!isFramed || !isUtf8(whole.subarray(1, -payload.length))) return leafOf(whole);
  if (depth <= MAX_DEPTH) return salvage(payload, type === ElementType.ARRAY ? 'array' : 'object', depth);
  return { kind: 'unreadable', flaw: { flaw: 'depth', message: `nesting exceeds ${MAX_DEPTH} levels`, path: [key] } };
}

function leafOf(whole: Buffer): SalvagedPart {
  const read = tryReadBsonUpTo(documentOf([{ whole }]), 1);
  return read instanceof BsonFlaw ? { kind: 'unreadable', flaw: read } : (read.tree.entries[0]?.[1] ?? NULL);
}
