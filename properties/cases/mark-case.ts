import type { Case } from './case.js';
import { DecodeMarker } from './decode-marks.js';
import { EncodeMarker } from './encode-marks.js';
import { markFeatures } from './feature-marks.js';
import { Marks, type Territory } from './marks.js';

export interface MarkedCase {
  readonly testCase: Case;
  readonly marks: Marks;
}

export function markCase(testCase: Case, territory: Territory): MarkedCase {
  const marks = new Marks(territory);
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
  return { testCase, marks };
}
