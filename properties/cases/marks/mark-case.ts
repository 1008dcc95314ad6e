import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { isResave } from '../../../vectors/calls.js';
import { hasTag } from '../../../vectors/rules.js';
import { decoding, type Case } from '../case.js';
import { markCall } from './call-marks.js';
import { DecodeMarker } from './decode-marks.js';
import { EncodeMarker } from './encode-marks.js';
import { markFeatures } from './feature-marks.js';
import { markForm } from './form-marks.js';
import { Marks, type Limits } from './marks.js';

export interface MarkedCase {
  readonly testCase: Case;
  readonly marks: Marks;
}

export function markCase(testCase: Case, limits: Limits): MarkedCase {
  const marks = new Marks(limits);
  marks.need(testCase.op, undefined);
  if (isResave(limits.via)) markResave(testCase, marks);
  else if (testCase.form) markForm(testCase, testCase.form, marks);
  else if (testCase.op === 'encode') {
    markFeatures(testCase.value, undefined, marks);
    new EncodeMarker(marks).root(testCase.value);
  } else {
    if (testCase.as) marks.need('raw-bson', undefined);
    markFeatures(testCase.document, undefined, marks);
    markFeatures(testCase.typeMap, undefined, marks);
    new DecodeMarker(testCase, marks).root();
  }
  if (!isResave(limits.via)) markCall(testCase, marks);
  return { testCase, marks };
}

function markResave(testCase: Case, marks: Marks): void {
  if (testCase.op !== 'encode' || testCase.value.kind !== 'document') return marks.unsupported(undefined);
  const document = readBsonOrDamage(Buffer.from(testCase.value.hex, 'hex'));
  const read = markCase(decoding(document), { ...marks.limits, via: undefined }).marks;
  const isOpen = read.offLimits.size + read.refusals.size + read.repeating.length > 0;
  if (isOpen || read.parts.some((part) => hasTag(part, 'resave-changes'))) return marks.unsupported(undefined);
  marks.needAllOf(read, undefined);
  marks.whole('encode/resave/same-bytes');
  for (const name of read.tolerated) marks.tolerate(name);
  marks.traitsOfContent(read, undefined);
}

/** Whether the adapter can be sent the case, though only a vector may know what is right for it. */
export function isSendable({ marks }: MarkedCase): boolean {
  for (const rule of marks.rules) if (marks.limits.avoided.has(rule)) return false;
  return !marks.isUnsupported;
}

/** Whether its call has another answer than a vector that was written for no call expects. */
export function hasOwnAnswer({ marks }: Pick<MarkedCase, 'marks'>): boolean {
  return marks.isUndecided && [...marks.rules].some((rule) => hasTag(rule, 'own-answer'));
}
