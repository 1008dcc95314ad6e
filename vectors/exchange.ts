import type { Int64Mode } from '../reference/read-scalar.js';
import { VIAS, type Via } from './calls.js';
import { FORM_NAMES, type FormName } from './forms/forms.js';
import {
  asArray,
  asHex,
  asObject,
  asText,
  asUint32,
  invalid,
  isJsonObject,
  NotationError,
  type JsonObject,
} from './notation/json-fields.js';
import { readNotation } from './notation/read-notation.js';
import { writeNotation, type Json } from './notation/write-notation.js';
import { array, type ArrayValue, type Value } from './value.js';

// A request and its outcome are spelled the same in the protocol, in vector files and in reports.

export type { Int64Mode };

/** How PHP came by an array: its last element was unset, it once had a string key, or it is a literal under OPcache. */
export const HISTORIES = ['unset', 'hashed', 'literal'] as const;
export type History = (typeof HISTORIES)[number];

export interface EncodeRequest {
  readonly op: 'encode';
  readonly value: Value;
  /** Each array in the value is built in this way. */
  readonly history?: History;
  /** Once the call has taken the value, the property `a` of each stdClass in it is set to 2. */
  readonly changesAfter?: boolean;
  /** The fields of `value` are the arguments of this form, and its result is written as the field `a`. */
  readonly form?: FormName;
  /** Absent for an adapter that declares no entry point. */
  readonly via?: Via;
}

/** What a cursor does before it reads the document that is judged. */
export interface CursorSteps<Document> {
  /** Documents that it reads first. */
  readonly before: readonly Document[];
  /** Each document comes in a batch of its own. */
  readonly batched?: boolean;
  /** An empty batch comes before each. Only the server is told. */
  readonly emptyBatches?: boolean;
  /** The type map for those documents. The request's own is set once they are read. */
  readonly firstTypeMap?: ArrayValue;
  /** A hook throws in one of those documents, and reading goes on. */
  readonly afterError?: boolean;
  /** So many documents come in each batch. Only the server is told. */
  readonly batchSize?: number;
  /** The answer is the list of the cursor's keys. */
  readonly answersKeys?: boolean;
  /** The answer is whether `current()` gives the same object twice. */
  readonly answersSameness?: boolean;
  /** The last document is read under `firstTypeMap` too. The answer is `current()` once the request's own is set. */
  readonly rereads?: boolean;
  /** An invalid type map that is set after the request's own, and refused. */
  readonly refusedTypeMap?: ArrayValue;
}

export interface DecodeRequest {
  readonly op: 'decode';
  readonly bson: Buffer;
  readonly typeMap: ArrayValue;
  readonly as?: 'packedArray';
  readonly via?: Via;
  readonly steps?: CursorSteps<Buffer>;
  /** The one element that is asked for: a key of a Document, or an index of a PackedArray. */
  readonly key?: string | number;
  /** The fields of the document are the arguments of this form, and its result is the answer. */
  readonly form?: FormName;
}

export type Request = EncodeRequest | DecodeRequest;

/** What a call did besides giving its result. Only an adapter with the feature `effects` says. */
export interface Effects {
  /** The class of each object whose hook ran, in order. */
  readonly hooks?: readonly string[];
  /** The value, what a hook returned, or the type map is not as it was. */
  readonly changed?: boolean;
  /** With `kept-names`: a class name that an autoloader was given and kept is not as it was. */
  readonly nameChanged?: boolean;
  /** With `write-results`: what `insert()` returned. */
  readonly returned?: Value;
  /** With `write-results`: how many writes a refused call left in its BulkWrite. */
  readonly queued?: number;
}

export type Outcome = Effects &
  (
    | {
        readonly kind: 'bson';
        readonly bson: Buffer;
        /** It was sent as an array, which only a pipeline may be. */
        readonly isPipeline?: boolean;
        /** The driver left it out of its command, which stands for an empty document. */
        readonly isAbsent?: boolean;
      }
    | { readonly kind: 'value'; readonly value: Value }
    | { readonly kind: 'error'; readonly className: string; readonly message: string; readonly at?: Place }
  );

/** The first place in the implementation's own code that an exception passed through. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export const UNEXPECTED_VALUE = 'MongoDB\\Driver\\Exception\\UnexpectedValueException';
export const INVALID_ARGUMENT = 'MongoDB\\Driver\\Exception\\InvalidArgumentException';
export const RUNTIME = 'MongoDB\\Driver\\Exception\\RuntimeException';
export const LOGIC = 'MongoDB\\Driver\\Exception\\LogicException';
export const TYPE_ERROR = 'TypeError';
export const HOOK_EXCEPTION = 'DomainException';
export const CONSTRUCTOR_EXCEPTION = 'LogicException';

const MAX_PATH_LENGTH = 500;

export const NO_TYPE_MAP = array([]);

export function thrown(className: string, message = ''): Outcome {
  return { kind: 'error', className, message };
}

export type JsonFields = Record<string, Json | undefined>;

export function writeRequest(request: Request): JsonFields {
  const { op, via } = request;
  const fields: JsonFields = via ? { op, via } : { op };
  if (request.form) fields.form = request.form;
  if (op === 'encode') {
    fields.value = writeNotation(request.value);
    if (request.history) fields.history = request.history;
    if (request.changesAfter) fields.changesAfter = true;
    return fields;
  }
  fields.bson = request.bson.toString('hex');
  if (request.typeMap.entries.length > 0) fields.typeMap = writeNotation(request.typeMap);
  if (request.as) fields.as = request.as;
  if (request.key !== undefined) fields.key = request.key;
  if (request.steps) {
    const { before, firstTypeMap, refusedTypeMap, ...flags } = request.steps;
    fields.steps = {
      before: before.map((bytes) => bytes.toString('hex')),
      ...(firstTypeMap && { firstTypeMap: writeNotation(firstTypeMap) }),
      ...(refusedTypeMap && { refusedTypeMap: writeNotation(refusedTypeMap) }),
      ...flags,
    };
  }
  return fields;
}

export function readRequest(fields: JsonObject): Request {
  const via = fields.via !== undefined && { via: readField(fields, 'via', oneOf(VIAS)) };
  const history = fields.history !== undefined && { history: readField(fields, 'history', oneOf(HISTORIES)) };
  const form = fields.form !== undefined && { form: readField(fields, 'form', oneOf(FORM_NAMES)) };
  if (fields.op === 'encode')
    return {
      op: 'encode',
      value: readField(fields, 'value', readNotation),
      ...via,
      ...form,
      ...history,
      ...(fields.changesAfter === true && { changesAfter: true }),
    };
  if (fields.op !== 'decode') throw invalid('the op "encode" or "decode"', fields.op);
  return {
    op: 'decode',
    bson: readField(fields, 'bson', readBytes),
    typeMap: fields.typeMap === undefined ? NO_TYPE_MAP : readField(fields, 'typeMap', readTypeMap),
    ...(fields.as === 'packedArray' && { as: fields.as }),
    ...via,
    ...form,
    ...(fields.key !== undefined && {
      key: typeof fields.key === 'number' ? fields.key : readField(fields, 'key', asText),
    }),
    ...(fields.steps !== undefined && { steps: readField(fields, 'steps', readSteps) }),
  };
}

export function writeOutcome(outcome: Outcome): JsonFields {
  if (outcome.kind === 'bson') return { bson: outcome.bson.toString('hex') };
  if (outcome.kind === 'value') return { value: writeNotation(outcome.value) };
  const { className, message, at } = outcome;
  return { error: { class: className, ...(message !== '' && { message }), ...(at && { at: { ...at } }) } };
}

export function readOutcome(fields: JsonObject, op: Request['op']): Outcome {
  if (fields.error !== undefined && fields.error !== null) return readField(fields, 'error', readError);
  if (op === 'encode') return { kind: 'bson', bson: readField(fields, 'bson', readBytes) };
  return { kind: 'value', value: readField(fields, 'value', readNotation) };
}

export function readEffects({ hooks, changed, nameChanged, returned, queued }: JsonObject): Effects {
  return {
    ...(nameChanged === true && { nameChanged }),
    ...(returned !== undefined && { returned: readNotation(returned) }),
    ...(typeof queued === 'number' && { queued }),
    ...((hooks !== undefined || changed === true) && {
      hooks: asArray(hooks ?? []).map(asText),
      changed: changed === true,
    }),
  };
}

export function oneOf<T extends string>(names: readonly T[]): (json: unknown) => T {
  return (json) => {
    const name = names.find((each) => each === json);
    if (!name) throw invalid(`one of ${names.join(', ')}`, json);
    return name;
  };
}

function readSteps(json: unknown): CursorSteps<Buffer> {
  const fields = asObject(json);
  const { before = [], firstTypeMap, refusedTypeMap, batchSize } = fields;
  const flags = ['batched', 'emptyBatches', 'afterError', 'answersKeys', 'answersSameness', 'rereads'].filter(
    (name) => fields[name] === true,
  );
  return {
    before: asArray(before).map(readBytes),
    ...(firstTypeMap !== undefined && { firstTypeMap: readTypeMap(firstTypeMap) }),
    ...(refusedTypeMap !== undefined && { refusedTypeMap: readTypeMap(refusedTypeMap) }),
    ...(batchSize !== undefined && { batchSize: asUint32(batchSize) }),
    ...Object.fromEntries(flags.map((name) => [name, true])),
  };
}

function readField<T>(fields: JsonObject, name: string, read: (json: unknown) => T): T {
  if (fields[name] === undefined) throw new NotationError(`"${name}" is missing`);
  try {
    return read(fields[name]);
  } catch (error) {
    throw error instanceof NotationError ? new NotationError(`in "${name}${error.path}": ${error.message}`) : error;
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
  const { class: className, message, at } = asObject(json);
  const error = thrown(asText(className).replace(/^\\/, ''), typeof message === 'string' ? message.toWellFormed() : '');
  const place = readPlace(at);
  return Object.assign(error, place && { at: place });
}

/** It only helps to explain, so a malformed one is passed over. */
export function readPlace(json: unknown): Place | undefined {
  const { file, line } = isJsonObject(json) ? json : ({} as JsonObject);
  if (typeof file !== 'string' || typeof line !== 'number') return undefined;
  return { file: file.slice(-MAX_PATH_LENGTH).toWellFormed(), line: Math.trunc(line) };
}
