import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { sortedFlags } from '../../vectors/difference.js';
import { writeNotation } from '../../vectors/notation/write-notation.js';
import { childrenOf, isContainer, PCLASS, withoutKey, type Value } from '../../vectors/value.js';

/**
 * Whether a value that the expected tree holds is nowhere in the actual one. It does not matter what holds it, so an
 * array in place of an object loses nothing.
 */
export function losesData(expected: Value, actual: Value): boolean {
  const left = new Map<unknown, number>();
  for (const datum of dataIn(actual)) left.set(datum, (left.get(datum) ?? 0) + 1);
  for (const datum of dataIn(expected)) {
    if (!left.get(datum)) return true;
    left.set(datum, (left.get(datum) ?? 0) - 1);
  }
  return false;
}

function dataIn(value: Value): unknown[] {
  if (value.kind === 'document' || value.kind === 'packedArray')
    return dataIn(readBsonOrDamage(Buffer.from(value.hex, 'hex')));
  if (value.kind === 'code') return [value.code, ...childrenOf(value).flatMap(dataIn)];
  if (!isContainer(value)) return [datumOf(value)];
  const fields = childrenOf(withoutKey(value, PCLASS));
  // An empty one counts, or a dropped field that holds it would not.
  return value.kind === 'object' && value.data && value.entries.length === 0
    ? dataIn(value.data)
    : [CONTAINER, ...fields.flatMap(dataIn)];
}

const CONTAINER = Symbol('an array or object');

function datumOf(value: Value): unknown {
  const plain = plainDataOf(value);
  if (plain !== value) return plain;
  return value.kind === 'damaged'
    ? value
    : `\0${JSON.stringify(writeNotation(value.kind === 'regex' ? { ...value, flags: sortedFlags(value.flags) } : value))}`;
}

/** Whether two values of different types hold the same, as 1, 1.0 and Int64(1) do. */
export function holdsTheSameData(expected: Value, actual: Value): boolean {
  return plainDataOf(expected) === plainDataOf(actual);
}

function plainDataOf(value: Value): unknown {
  if (value.kind === 'int' || value.kind === 'int64' || value.kind === 'string' || value.kind === 'symbol')
    return value.value;
  if (value.kind === 'float')
    return Number.isInteger(value.value) && !Object.is(value.value, -0) ? BigInt(value.value) : value;
  return value.kind === 'undefined' || value.kind === 'null' ? null : value;
}
