// The worked example of an in-process adapter: the `bson` package as a Node service uses it, with default options.
// It mends nothing, so each failure is a place where such a service would misread or rewrite what PHP stored.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BSONError, Code, deserialize, Long, serialize, Timestamp, type Document } from 'bson';
import {
  fromBsonValue,
  Skip,
  toBsonValue,
  type Codec,
  type Entry,
  type ObjectValue,
  type Value,
} from '../../properties/index.js';

const manifest = join(createRequire(import.meta.url).resolve('bson'), '..', '..', 'package.json');

export const stockBson: Codec = {
  name: 'bson',
  version: (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version,
  features: ['encode', 'decode'],
  encode(value) {
    // A service has no list at the root; it would pass the same fields as an object.
    const document = value.kind === 'array' ? toObject(value.entries) : toJavaScript(value);
    return refusing(() => serialize(document as Document));
  },
  decode(bytes, typeMap) {
    if (typeMap.entries.length > 0) throw new Skip('bson has no type maps');
    return toPhp(refusing(() => deserialize(bytes)));
  },
};

/** BSONError is how this package refuses. Any other error is judged as it is. */
function refusing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!BSONError.isBSONError(error)) throw error;
    throw Object.assign(new Error(error.message), { phpClass: 'MongoDB\\Driver\\Exception\\UnexpectedValueException' });
  }
}

function toJavaScript(value: Value): unknown {
  if (value.kind === 'float') return value.value;
  if (value.kind === 'code' && value.scope) return new Code(value.code, toObject(value.scope.entries));
  if (value.kind === 'object') return toObject(value.entries);
  if (value.kind === 'array') {
    const isList = value.entries.every(([key], index) => key === String(index));
    return isList ? value.entries.map(([, element]) => toJavaScript(element)) : toObject(value.entries);
  }
  if (value.kind !== 'date') return toBsonValue(value);
  const date = new Date(Number(value.value));
  if (Number.isNaN(date.getTime())) throw new Skip('a JavaScript Date cannot hold this time');
  return date;
}

function toObject(entries: readonly Entry[]): Document {
  return Object.fromEntries(entries.map(([key, value]) => [key, toJavaScript(value)]));
}

function toPhp(value: unknown): Value {
  if (value instanceof Long && !(value instanceof Timestamp)) return { kind: 'int', value: value.toBigInt() };
  if (value instanceof Date && !Number.isNaN(value.getTime())) return { kind: 'date', value: BigInt(value.getTime()) };
  if (value instanceof RegExp) return { kind: 'regex', pattern: value.source, flags: value.flags };
  if (value instanceof Code && value.scope) return { kind: 'code', code: value.code, scope: toPhpObject(value.scope) };
  if (Array.isArray(value))
    return { kind: 'array', entries: value.map((element, index) => [String(index), toPhp(element)]) };
  return fromBsonValue(value) ?? toPhpObject(value ?? {});
}

/** A DBRef or an invalid Date keeps its JavaScript class name, so that the report shows what the service would get. */
function toPhpObject(object: object): ObjectValue {
  const prototype = Object.getPrototypeOf(object) as object;
  return {
    kind: 'object',
    className: prototype === Object.prototype ? 'stdClass' : prototype.constructor.name,
    entries: Object.entries(object).flatMap(([key, value]): Entry[] =>
      value === undefined ? [] : [[key, toPhp(value)]],
    ),
  };
}
