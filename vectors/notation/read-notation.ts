import { stringFromBytes } from '../../reference/byte-string.js';
import { array, bool, float, int, NULL, objectOf, string, type Entry, type ObjectValue, type Value } from '../value.js';
import { decimalHex } from './decimal.js';
import {
  asArray,
  asHex,
  asInt64,
  asMatch,
  asObject,
  asText,
  asUint32,
  faultAt,
  invalid,
  isJsonObject,
  NotationError,
  type JsonObject,
} from './json-fields.js';

const MAX_DEPTH = 600;
const FLOAT = /^(NaN|-?Infinity|[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?)$/;

/** Reads parsed JSON as a value, or throws a `NotationError`. */
export function readNotation(json: unknown): Value {
  return read(json, 0);
}

function read(json: unknown, depth: number): Value {
  if (depth > MAX_DEPTH) throw new NotationError(`the value is nested more than ${MAX_DEPTH} levels deep`);
  if (json === null) return NULL;
  if (typeof json === 'boolean') return bool(json);
  if (typeof json === 'string') return string(asText(json));
  if (typeof json === 'number') {
    if (!Number.isSafeInteger(json)) throw invalid('an integer (use $numberDouble or $int for this)', json);
    return int(json);
  }
  if (Array.isArray(json))
    return array(json.map((element, index) => [String(index), at(index, read, element, depth + 1)]));
  const fields = asObject(json);
  for (const tag in fields) {
    const reader = READERS.get(tag);
    if (reader) return reader(fields[tag], fields, depth + 1);
  }
  throw invalid('a tag such as $array or $object', json);
}

/** Reads a part, and says where it is if it is wrong. */
function at<T>(step: string | number, readPart: (json: unknown, depth: number) => T, json: unknown, depth: number): T {
  try {
    return readPart(json, depth);
  } catch (error) {
    throw faultAt(typeof step === 'number' ? `[${step}]` : `.${step}`, error);
  }
}

type TagReader = (body: unknown, fields: JsonObject, depth: number) => Value;

const READERS = new Map<string, TagReader>([
  ['$array', (body, _, depth) => array(at('$array', readEntries, body, depth))],
  ['$object', readObject],
  ['$int', (body) => int(asInt64(body))],
  ['$numberDouble', (body) => float(Number(asMatch(body, FLOAT, 'a float in a string')))],
  ['$bytes', (body) => string(readBytes(body))],
  ['$enum', readEnum],
  ['$reference', (body, _, depth) => ({ ...read(body, depth), reference: true })],
  ['$ancestorReference', (body) => ({ kind: 'ancestor', levels: asUint32(body), reference: true })],
  ['$decimalBytes', (body) => ({ kind: 'decimal128', hex: asHex(body, 16) })],
  ['$ancestor', (body) => ({ kind: 'ancestor', levels: asUint32(body) })],
  ['$resource', () => ({ kind: 'resource' })],
  ['$document', (body) => ({ kind: 'document', hex: asHex(body) })],
  ['$packedArray', (body) => ({ kind: 'packedArray', hex: asHex(body) })],
  ['$numberLong', (body) => ({ kind: 'int64', value: asInt64(body) })],
  ['$oid', (body) => ({ kind: 'objectId', hex: asHex(body, 12) })],
  ['$binary', (body) => readBinary(asObject(body))],
  ['$date', (body) => ({ kind: 'date', value: asInt64(asObject(body).$numberLong) })],
  ['$numberDecimal', readDecimal],
  ['$regularExpression', (body) => readRegex(asObject(body))],
  ['$timestamp', (body) => readTimestamp(asObject(body))],
  ['$code', readCode],
  ['$minKey', () => ({ kind: 'minKey' })],
  ['$maxKey', () => ({ kind: 'maxKey' })],
  ['$symbol', (body) => ({ kind: 'symbol', value: asText(body) })],
  ['$undefined', () => ({ kind: 'undefined' })],
  ['$dbPointer', (body) => readDbPointer(asObject(body))],
]);

function readBytes(hex: unknown): string {
  return stringFromBytes(Buffer.from(asHex(hex), 'hex'));
}

function readClassName(json: unknown): string {
  const name = asText(json);
  return name.startsWith('\\') ? name.slice(1) : name;
}

function readEntries(json: unknown, depth: number): Entry[] {
  return asArray(json).map((pair, index) => at(index, readEntry, pair, depth));
}

function readEntry(pair: unknown, depth: number): Entry {
  if (!Array.isArray(pair) || pair.length !== 2) throw invalid('a [key, value] pair', pair);
  return [at(0, readKey, pair[0], depth), at(1, read, pair[1], depth)];
}

function readKey(json: unknown): string {
  if (isJsonObject(json)) return readBytes(json.$bytes);
  return typeof json === 'number' && Number.isSafeInteger(json) ? String(json) : asText(json);
}

function readObject(name: unknown, { props, data, shared }: JsonObject, depth: number): ObjectValue {
  const entries = props === undefined ? [] : at('props', readEntries, props, depth);
  return objectOf(
    readClassName(name),
    entries,
    data === undefined ? undefined : at('data', read, data, depth),
    shared === true,
  );
}

function readEnum(name: unknown, fields: JsonObject, depth: number): Value {
  const caseName = asText(fields.case);
  if (fields.data === undefined) return { kind: 'enum', enumName: readClassName(name), caseName };
  return { ...readObject(name, { data: fields.data }, depth), caseName };
}

function readBinary({ base64, subType }: JsonObject): Value {
  return {
    kind: 'binary',
    subtype: parseInt(asMatch(subType, /^[\da-f]{1,2}$/i, 'a subType of two hex digits'), 16),
    hex: Buffer.from(asMatch(base64, /^[\w+/]*={0,2}$/, 'base64'), 'base64').toString('hex'),
  };
}

function readDecimal(body: unknown): Value {
  const text = asText(body);
  try {
    return { kind: 'decimal128', hex: decimalHex(text) };
  } catch {
    throw invalid('a decimal that fits in 128 bits', body);
  }
}

function readRegex({ pattern, options }: JsonObject): Value {
  return { kind: 'regex', pattern: asText(pattern), flags: asText(options) };
}

function readTimestamp({ t, i }: JsonObject): Value {
  return { kind: 'timestamp', value: (BigInt(asUint32(t)) << 32n) | BigInt(asUint32(i)) };
}

function readCode(body: unknown, { $scope }: JsonObject, depth: number): Value {
  const code = asText(body);
  if ($scope === undefined) return { kind: 'code', code };
  const scope = read($scope, depth);
  if (scope.kind !== 'object') throw invalid('a stdClass as $scope', $scope);
  return { kind: 'code', code, scope };
}

function readDbPointer({ $ref, $id }: JsonObject): Value {
  return { kind: 'dbPointer', ref: asText($ref), hex: asHex(asObject($id).$oid, 12) };
}
