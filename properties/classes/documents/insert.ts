import { entryAt, isContainer, stdClass, valuesOf } from '../../../vectors/value.js';
import type { Entry, ObjectValue, Value } from '../../../vectors/value.js';

// What MongoDB does with the document of an insert. insert.long.test.ts holds this to a real server.

export const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024;
const MAX_LEVELS = 180;

export type Objection = 'null-id' | 'two-ids' | 'id-type' | 'id-key' | 'depth' | 'size';

/** The document with its `_id` in front, and with the present time in each empty Timestamp of the root. */
export function asStored(sent: ObjectValue, nowMs: number): ObjectValue {
  const now: Value = { kind: 'timestamp', value: (BigInt(Math.floor(nowMs / 1000)) << 32n) + 1n };
  const others = sent.entries.filter(([key]) => key !== '_id');
  const stamped = others.map(([key, value]): Entry => [key, isEmptyTimestamp(value) ? now : value]);
  return stdClass([...sent.entries.filter(([key]) => key === '_id').slice(0, 1), ...stamped]);
}

export function isEmptyTimestamp(value: Value | undefined): boolean {
  return value?.kind === 'timestamp' && value.value === 0n;
}

/** Why MongoDB refuses the document or, for a null id, every such document after the first. */
export function objectionTo(sent: ObjectValue): Objection | undefined {
  const id = entryAt(sent, '_id')?.[1];
  if (levelsOf(sent) > MAX_LEVELS) return 'depth';
  if (!id) return undefined;
  if (sent.entries.filter(([key]) => key === '_id').length > 1) return 'two-ids';
  if (['array', 'regex', 'undefined'].includes(id.kind)) return 'id-type';
  if (hasOperator(id)) return 'id-key';
  return id.kind === 'null' ? 'null-id' : undefined;
}

/** An empty document or array is no level of its own. */
function levelsOf(value: Value): number {
  return isContainer(value) ? valuesOf(value).reduce((most, each) => Math.max(most, 1 + levelsOf(each)), 0) : 0;
}

/** The fields that open a DBRef do not count. */
function hasOperator(value: Value): boolean {
  if (!isContainer(value)) return false;
  const [ref, id, db] = value.entries;
  const isText = (entry: Entry | undefined, key: string): boolean => entry?.[0] === key && entry[1].kind === 'string';
  const ofDbRef = isText(ref, '$ref') && id?.[0] === '$id' ? 2 + Number(isText(db, '$db')) : 0;
  return value.entries.slice(ofDbRef).some(([key, each]) => key.startsWith('$') || hasOperator(each));
}
