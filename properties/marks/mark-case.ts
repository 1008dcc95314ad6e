import type { Case } from '../cases/case.js';
import { markCall } from './call-marks.js';
import { DecodeMarker } from './decode-marks.js';
import { EncodeMarker } from './encode-marks.js';
import { markFeatures } from './feature-marks.js';
import { Marks, type Limits } from './marks.js';

export interface MarkedCase {
  readonly testCase: Case;
  readonly marks: Marks;
}

export function markCase(testCase: Case, limits: Limits): MarkedCase {
  const marks = new Marks(limits);
  marks.need(testCase.op, undefined);
  if (testCase.op === 'encode') {
    markFeatures(testCase.value, undefined, marks);
    new EncodeMarker(marks).root(testCase.value);
  } else {
    if (testCase.as) marks.need('raw-bson', undefined);
    markFeatures(testCase.document, undefined, marks);
    markFeatures(testCase.typeMap, undefined, marks);
    new DecodeMarker(testCase, marks).root();
  }
  markCall(testCase, marks);
  return { testCase, marks };
}

/** Whether the adapter can be sent the case, though only a vector may know what is right for it. */
export function isSendable({ marks }: MarkedCase): boolean {
  return !marks.isUnsupported && ![...marks.rules].some((rule) => marks.limits.avoided.has(rule));
}
