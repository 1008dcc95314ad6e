import type { Int64Mode } from '../reference/read-scalar.js';
import { asHex, asObject, asText, invalid, NotationError, type JsonObject } from './notation/json-fields.js';
import { readNotation } from './notation/read-notation.js';
import { writeNotation, type Json } from './notation/write-notation.js';
import { array, type ArrayValue, type Value } from './value.js';

// A request and its outcome are spelled the same in the protocol, in vector files and in reports.

export type { Int64Mode };

export interface EncodeRequest {
  readonly op: 'encode';
  readonly value: Value;
}

export interface DecodeRequest {
  readonly op: 'decode';
  readonly bson: Buffer;
  readonly typeMap: ArrayValue;
  readonly as?: 'packedArray';
}

export type Request = EncodeRequest | DecodeRequest;

export type Outcome =
  | { readonly kind: 'bson'; readonly bson: Buffer }
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'error'; readonly className: string; readonly message: string };

export const UNEXPECTED_VALUE = 'MongoDB\\Driver\\Exception\\UnexpectedValueException';
export const INVALID_ARGUMENT = 'MongoDB\\Driver\\Exception\\InvalidArgumentException';
export const TYPE_ERROR = 'TypeError';
export const HOOK_EXCEPTION = 'DomainException';
export const CONSTRUCTOR_EXCEPTION = 'LogicException';

export const NO_TYPE_MAP = array([]);

export function thrown(className: string, message = ''): Outcome {
  return { kind: 'error', className, message };
}

export type JsonFields = Record<string, Json | undefined>;

export function writeRequest(request: Request): JsonFields {
  if (request.op === 'encode') return { op: 'encode', value: writeNotation(request.value) };
  const fields: JsonFields = { op: 'decode', bson: request.bson.toString('hex') };
  if (request.typeMap.entries.length > 0) fields.typeMap = writeNotation(request.typeMap);
  if (request.as) fields.as = request.as;
  return fields;
}

export function readRequest(fields: JsonObject): Request {
  if (fields.op === 'encode') return { op: 'encode', value: readField(fields, 'value', readNotation) };
  if (fields.op !== 'decode') throw invalid('the op "encode" or "decode"', fields.op);
  const bson = readField(fields, 'bson', readBytes);
  const typeMap = fields.typeMap === undefined ? NO_TYPE_MAP : readField(fields, 'typeMap', readTypeMap);
  return fields.as === 'packedArray' ? { op: 'decode', bson, typeMap, as: fields.as } : { op: 'decode', bson, typeMap };
}

export function writeOutcome(outcome: Outcome): JsonFields {
  if (outcome.kind === 'bson') return { bson: outcome.bson.toString('hex') };
  if (outcome.kind === 'value') return { value: writeNotation(outcome.value) };
  return { error: { class: outcome.className, ...(outcome.message !== '' && { message: outcome.message }) } };
}

export function readOutcome(fields: JsonObject, op: Request['op']): Outcome {
  if (fields.error !== undefined && fields.error !== null) return readField(fields, 'error', readError);
  if (op === 'encode') return { kind: 'bson', bson: readField(fields, 'bson', readBytes) };
  return { kind: 'value', value: readField(fields, 'value', readNotation) };
}

function readField<T>(fields: JsonObject, name: string, read: (json: unknown) => T): T {
  if (fields[name] === undefined) throw new NotationError(`"${name}" is missing`);
  try {
    return read(fields[name]);
  } catch (error) {
    throw error instanceof NotationError ? new NotationError(`in "${name}": ${error.message}`) : error;
  }
}

function readBytes(json: unknown): Buffer {
  return Buffer.from(asHex(json), 'hex');
}

function readTypeMap(json: unknown): ArrayValue {
  const typeMap = readNotation(json);
  if (typeMap.kind !== 'array') throw invalid('a PHP array', json);
  return typeMap;
}

function readError(json: unknown): Outcome {
  const { class: className, message } = asObject(json);
  return thrown(asText(className).replace(/^\\/, ''), typeof message === 'string' ? message.toWellFormed() : '');
}
