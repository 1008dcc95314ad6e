import type { Arbitrary } from 'fast-check';
import type { ClassTable } from '../../vectors/class-table.js';
import type { Via } from '../../vectors/entry-points.js';
import type { Int64Mode, Outcome } from '../../vectors/exchange.js';
import type { ArrayValue, ObjectValue, Value } from '../../vectors/value.js';
import { decoding, encoding, type Case } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { Dice } from '../generators/internals/dice.js';
import { drawn } from '../generators/internals/drawn.js';
import { simplerCases } from '../generators/shrinking/simpler-cases.js';

/** The implementation, as a law sees it. A case that it can't be sent, or that it skips, ends the law quietly. */
export interface Subject {
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
  /** Whatever comes of the case, a refusal included. */
  ask(testCase: Case): Promise<Outcome>;
  /** The tree of the BSON that is written. A refusal breaks the law. */
  encode(value: Value): Promise<ObjectValue>;
  /** A refusal breaks the law. */
  decode(document: ObjectValue, typeMap?: ArrayValue): Promise<Value>;
  /** Breaks the law unless the latest answer is this value, or BSON with this tree. */
  expectLatest(expected: Value): void;
  expectLatestOutcome(...accepted: [Outcome, ...Outcome[]]): void;
  /** Breaks the law on account of the latest answer. */
  object(explanation: string): never;
}

export interface Law {
  readonly id: string;
  readonly inputs: Arbitrary<Case>;
  /** A rule that no single case exercises, but this law does. */
  readonly rule?: string;
  /** The calls that it is for, if not all. */
  readonly vias?: readonly Via[];
  /** It says only that the reference agrees. */
  readonly isDifferential?: boolean;
  /** Undefined when the law says nothing of this case. */
  check(input: MarkedCase, subject: Subject): Promise<unknown> | undefined;
}

export function cases(draw: (dice: Dice) => Case): Arbitrary<Case> {
  return drawn(draw, simplerCases);
}

export function lawOfValues(
  id: string,
  draw: (dice: Dice) => Value,
  check: (value: Value, subject: Subject) => Promise<void>,
): Law {
  return {
    id,
    inputs: cases((dice) => encoding(draw(dice))),
    check: ({ testCase }, subject) => (testCase.op === 'encode' ? check(testCase.value, subject) : undefined),
  };
}

export function lawOfDocuments(
  id: string,
  draw: (dice: Dice) => readonly [ObjectValue, ArrayValue?],
  check: (document: ObjectValue, typeMap: ArrayValue, subject: Subject) => Promise<void>,
): Law {
  return {
    id,
    inputs: cases((dice) => decoding(...draw(dice))),
    check({ testCase }, subject) {
      if (testCase.op !== 'decode' || testCase.document.kind !== 'object' || testCase.as) return undefined;
      return check(testCase.document, testCase.typeMap, subject);
    },
  };
}
