import { ENTRY_POINTS } from '../../vectors/calls.js';
import { oneOf, type Int64Mode } from '../../vectors/exchange.js';
import {
  asArray,
  asText,
  invalid,
  isJsonObject,
  NotationError,
  type JsonObject,
} from '../../vectors/notation/json-fields.js';
import type { Identity } from './implementation.js';

export const PROTOCOL_VERSION = 1;

/** Reads the answer to `start`. */
export function readIdentity({
  protocol,
  name,
  version,
  features,
  int64 = 'int',
  int64At,
  onlyAt,
  notChecked,
  notes,
  error,
}: JsonObject): Identity {
  if (error) throw new NotationError(`"start" failed with ${JSON.stringify(error).slice(0, 400)}`);
  if (protocol !== PROTOCOL_VERSION) throw invalid(`protocol version ${PROTOCOL_VERSION}`, protocol);
  if (typeof name !== 'string') throw invalid('a "name" in the answer to "start"', name);
  if (!Array.isArray(features)) throw invalid('a list of "features" in the answer to "start"', features);
  return {
    name,
    version: typeof version === 'string' || typeof version === 'number' ? String(version) : '',
    features: asArray(features).map(asText),
    int64: asMode(int64),
    int64At: byEntryPoint(int64At, asMode),
    onlyAt: byEntryPoint(onlyAt, oneOf(['encode', 'decode'])),
    notChecked: byEntryPoint(notChecked, asText),
    notes: Array.isArray(notes) && notes.length > 0 ? notes.map(String) : undefined,
  };
}

function asMode(json: unknown): Int64Mode {
  if (json !== 'int' && json !== 'object') throw invalid('"int" or "object" as "int64"', json);
  return json;
}

function byEntryPoint<T>(json: unknown, read: (json: unknown) => T): Record<string, T> | undefined {
  if (!isJsonObject(json)) return undefined;
  return Object.fromEntries(ENTRY_POINTS.filter((name) => name in json).map((name) => [name, read(json[name])]));
}
