import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import type { Via } from '../../vectors/calls.js';
import { NO_TYPE_MAP, type CursorSteps, type EncodeRequest, type Request } from '../../vectors/exchange.js';
import type { FormName } from '../../vectors/forms/forms.js';
import {
  childrenOf,
  isContainer,
  textOf,
  type ArrayValue,
  type Damaged,
  type ObjectValue,
  type Value,
} from '../../vectors/value.js';

/** A request whose BSON is still a tree, so that it can be marked and shrunk, and that may go by any call. */
export type Case = EncodeCase | DecodeCase;

export type EncodeCase = Omit<EncodeRequest, 'via'>;

export interface DecodeCase {
  readonly op: 'decode';
  readonly document: ObjectValue | Damaged;
  readonly typeMap: ArrayValue;
  readonly as?: 'packedArray';
  readonly steps?: CursorSteps<ObjectValue | Damaged>;
  readonly key?: string | number;
  readonly form?: FormName;
}

export function encoding(value: Value): EncodeCase {
  return { op: 'encode', value };
}

export function decoding(document: ObjectValue | Damaged, typeMap: ArrayValue = NO_TYPE_MAP): DecodeCase {
  return { op: 'decode', document, typeMap };
}

/** Whether the adapter does more than build the value: it gives its arrays a history, or changes it after the call. */
export function isStaged({ history, changesAfter }: EncodeCase): boolean {
  return history !== undefined || changesAfter === true;
}

/** The value that is encoded, or the document that is decoded. */
export function treeOf(testCase: Case): Value {
  return testCase.op === 'encode' ? testCase.value : testCase.document;
}

export function requestOf(testCase: Case, via?: Via): Request {
  if (testCase.op === 'encode') {
    const { value, history, changesAfter, form } = testCase;
    return { op: 'encode', value, history, changesAfter, form, via };
  }
  const { document, typeMap, as, key, steps, form } = testCase;
  return {
    op: 'decode',
    bson: writeBson(document),
    typeMap,
    as,
    key,
    form,
    via,
    steps: steps && { ...steps, before: steps.before.map(writeBson) },
  };
}

export function caseOf(request: Request): Case {
  if (request.op === 'encode') {
    const { value, history, changesAfter, form } = request;
    return {
      ...encoding(value),
      ...(history && { history }),
      ...(changesAfter && { changesAfter }),
      ...(form && { form }),
    };
  }
  const { bson, typeMap, as, key, steps, form } = request;
  return {
    op: 'decode',
    document: readBsonOrDamage(bson),
    typeMap,
    as,
    key,
    form,
    steps: steps && { ...steps, before: steps.before.map(readBsonOrDamage) },
  };
}

export function isSameCase(a: Case, b: Case): boolean {
  if (a.form !== b.form) return false;
  if (a.op === 'encode')
    return b.op === 'encode' && a.value === b.value && a.history === b.history && a.changesAfter === b.changesAfter;
  return (
    b.op === 'decode' &&
    a.document === b.document &&
    a.typeMap === b.typeMap &&
    a.as === b.as &&
    a.key === b.key &&
    a.steps === b.steps
  );
}

/** Roughly, how much there is to read. */
export function sizeOf(testCase: Case): number {
  const size = (value: Value): number => {
    const text = textOf(value) ?? ('hex' in value ? value.hex : '');
    const keys = isContainer(value) ? value.entries.reduce((total, [key]) => total + key.length, 0) : 0;
    return childrenOf(value).reduce((total, child) => total + size(child), 16 + text.length + keys);
  };
  if (testCase.op === 'encode') return size(testCase.value);
  return [testCase.document, ...childrenOf(testCase.typeMap), ...(testCase.steps?.before ?? [])].reduce(
    (total, part) => total + size(part),
    0,
  );
}
