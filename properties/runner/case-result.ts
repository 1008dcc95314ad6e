import { entryPointOf, featuresOfCall, isResave, type Via } from '../../vectors/calls.js';
import { findRule, hasTag } from '../../vectors/rules.js';
import { viaOf } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { directionAt, writeParts, type CaseResult } from '../gate/results.js';
import type { Origin } from './trial.js';

/** What the results say of a case beside its outcome. `broken` is a rule that its answer breaks, whatever the case. */
export function factsOf(
  { id, rule }: Origin,
  { testCase, marks }: MarkedCase,
  primary: Via,
  broken?: string,
): Omit<CaseResult, 'outcome'> {
  const via = viaOf(marks);
  const named = [rule, broken].filter((each) => each !== undefined);
  // Without the feature of an incidental rule the case is sent all the same, and is only not held to that rule.
  const rules = [...[...marks.rules].filter((each) => !hasTag(each, 'incidental')), ...named];
  const ops = isResave(via) ? ['encode', 'decode'] : [testCase.op];
  const ofCall =
    via === primary ? [] : [...featuresOfCall(via), ...ops.map((op) => directionAt(op, entryPointOf(via)))];
  const features = [...marks.features, ...rules.flatMap((each) => findRule(each)?.needs ?? []), ...ofCall];
  return { id, via, parts: writeParts([...marks.parts, ...named, ...features]) };
}
