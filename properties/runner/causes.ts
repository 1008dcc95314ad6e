import type { RuleId } from '../../vectors/rule-id.js';
import { array, hooked, int } from '../../vectors/value.js';
import type { Failure } from '../answers/trial-result.js';
import { encoding, type Case } from '../cases/case.js';

/**
 * A step that a call leaves out altogether. Each value then goes wrong in a way of its own, so experiments on the values
 * would find many problems, and conditions that are untrue.
 */
export interface Cause {
  /** Where the answer alone does not say what was left out. */
  readonly symptom?: string;
  /** What a case has if it can show the cause. */
  readonly need: RuleId;
  /** If this case shows it too, the call leaves the step out for every value. */
  readonly plainest: Case;
  isShownBy(failure: Failure): boolean;
}

const FIELDS = array([['a', int(1)]]);

const CAUSES: readonly Cause[] = [
  {
    need: 'encode/option/value',
    plainest: encoding(FIELDS),
    isShownBy: ({ answer }) => answer.kind === 'bson' && !!answer.isAbsent,
  },
  {
    symptom: 'never calls bsonSerialize()',
    need: 'encode/serializable/root',
    plainest: encoding(hooked('SuiteWriter', FIELDS)),
    isShownBy: ({ answer, input }) =>
      answer.kind !== 'breakdown' && !input.marks.limits.avoided.has('effects') && !answer.hooks?.length,
  },
];

export function causeOf(failure: Failure): Cause | undefined {
  return CAUSES.find((cause) => failure.input.marks.rules.has(cause.need) && cause.isShownBy(failure));
}
