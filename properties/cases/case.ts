import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { NO_TYPE_MAP, type EncodeRequest, type Request } from '../../vectors/exchange.js';
import type { ArrayValue, Damaged, ObjectValue, Value } from '../../vectors/value.js';

/** A request whose BSON is still a tree, so that it can be analysed, steered and shrunk. */
export type Case = EncodeCase | DecodeCase;

export type EncodeCase = EncodeRequest;

export interface DecodeCase {
  readonly op: 'decode';
  readonly document: ObjectValue | Damaged;
  readonly typeMap: ArrayValue;
  readonly as?: 'packedArray';
}

export function encoding(value: Value): EncodeCase {
  return { op: 'encode', value };
}

export function decoding(document: ObjectValue | Damaged, typeMap: ArrayValue = NO_TYPE_MAP): DecodeCase {
  return { op: 'decode', document, typeMap };
}

export function requestOf(testCase: Case): Request {
  if (testCase.op === 'encode') return testCase;
  const { document, typeMap, as } = testCase;
  return { op: 'decode', bson: writeBson(document), typeMap, as };
}

export function caseOf(request: Request): Case {
  if (request.op === 'encode') return request;
  const { bson, typeMap, as } = request;
  return { op: 'decode', document: readBsonOrDamage(bson), typeMap, as };
}
