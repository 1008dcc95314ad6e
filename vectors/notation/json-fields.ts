import { fitsInt64 } from '../../reference/php-int.js';

const MAX_PATH_LENGTH = 200;
const NOT_HEX = /[^\da-f]/;

/** JSON that is not in the value notation, or not a message of the protocol. */
export class NotationError extends Error {
  override readonly name = 'NotationError';
  /** The way to the fault inside a value, such as `.props[0][1]`. */
  path = '';
}

/** Adds a step to the path of a fault that is on its way out. */
export function faultAt(step: string, error: unknown): unknown {
  if (error instanceof NotationError && error.path.length < MAX_PATH_LENGTH) error.path = step + error.path;
  else if (error instanceof NotationError && !error.path.startsWith('…')) error.path = `…${error.path}`;
  return error;
}

export type JsonObject = Readonly<Record<string, unknown>>;

export function invalid(wanted: string, json: unknown): NotationError {
  return new NotationError(`expected ${wanted}, found ${sketch(json)}`);
}

/** A glimpse that is safe to take of JSON of any size or depth. */
function sketch(json: unknown): string {
  if (json === undefined) return 'nothing';
  if (Array.isArray(json)) return `an array of ${json.length}`;
  if (isJsonObject(json))
    return `an object with the keys ${JSON.stringify(Object.keys(json).slice(0, 4)).slice(0, 80)}`;
  return JSON.stringify(json).slice(0, 80);
}

export function isJsonObject(json: unknown): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

export function asObject(json: unknown): JsonObject {
  if (!isJsonObject(json)) throw invalid('an object', json);
  return json;
}

export function asArray(json: unknown): readonly unknown[] {
  if (!Array.isArray(json)) throw invalid('an array', json);
  return json;
}

export function asText(json: unknown): string {
  if (typeof json !== 'string' || !json.isWellFormed()) throw invalid('a Unicode string', json);
  return json;
}

export function asMatch(json: unknown, pattern: RegExp, wanted: string): string {
  if (typeof json !== 'string' || !pattern.test(json)) throw invalid(wanted, json);
  return json;
}

/** Lower-case hex, from hex in any case and with any spacing. */
export function asHex(json: unknown, byteCount?: number): string {
  if (typeof json !== 'string') throw invalid('pairs of hex digits', json);
  const isClean = !NOT_HEX.test(json);
  const hex = isClean ? json : json.replace(/\s+/g, '').toLowerCase();
  if (hex.length % 2 !== 0 || (!isClean && NOT_HEX.test(hex))) throw invalid('pairs of hex digits', json);
  if (byteCount !== undefined && hex.length !== 2 * byteCount) throw invalid(`${byteCount} bytes of hex`, json);
  return hex;
}

export function asInt64(json: unknown): bigint {
  const integer = BigInt(asMatch(json, /^-?\d{1,20}$/, 'an integer in a string'));
  if (!fitsInt64(integer)) throw invalid('an integer within 64 bits', json);
  return integer;
}

export function asUint32(json: unknown): number {
  if (typeof json !== 'number' || json >>> 0 !== json) throw invalid('an unsigned 32-bit integer', json);
  return json;
}
