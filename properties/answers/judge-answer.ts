import { isCursor, takes } from '../../vectors/calls.js';
import { CONSTRUCTOR_EXCEPTION, thrown, type Outcome } from '../../vectors/exchange.js';
import { hasTag } from '../../vectors/rules.js';
import type { Breakdown } from '../implementations/implementation.js';
import type { Marks } from '../cases/marks/marks.js';
import { findEffectMismatch } from './effects.js';
import { findCallMismatch, findPipelineMismatch } from './call-results.js';
import { findMismatch, type Mismatch } from './mismatch.js';
import { withoutWhatInsertAdds } from './inserted.js';
import { findStrayBytes } from './stray-bytes.js';

const EXCEPTION_CLASS_RULE = 'general/exception-class';
const CONSTRUCTOR_RULE = 'decode/hook/constructor';

export interface Judgement {
  /** Without what the call is free to add. */
  readonly answer: Outcome | Breakdown;
  readonly expected: readonly Outcome[];
  readonly mismatch?: Mismatch;
}

/** Holds an answer to a vector's results, or else to the reference's. With neither, any outcome will do. */
export function judgeAnswer(
  given: Outcome | Breakdown,
  marks: Marks,
  golden: readonly Outcome[] | undefined,
  reference: () => readonly Outcome[] | undefined,
): Judgement {
  const { via } = marks.limits;
  const expected = golden ? withTolerated(golden, marks) : (reference() ?? (given.kind === 'breakdown' ? [] : [given]));
  const inserted =
    takes(via, 'insertion') && given.kind === 'bson' ? withoutWhatInsertAdds(given, expected) : undefined;
  const answer = inserted?.answer ?? given;
  if (answer.kind === 'error' && isCursor(via) && isFreeToRefuse(answer.className, marks)) return { answer, expected };
  const mismatch = inserted?.mismatch ?? findMismatch(expected, answer, marks.persistables);
  if (mismatch) return { answer, expected, mismatch: withRule(mismatch, answer, expected, marks) };
  if (answer.kind === 'breakdown') return { answer, expected };
  const stray = findStrayBytes(answer, marks);
  if (stray) return { ...stray, expected };
  return {
    answer,
    expected,
    mismatch:
      findPipelineMismatch(answer, marks) ??
      findEffectMismatch(answer, marks, golden ? reference : () => expected) ??
      findCallMismatch(given as Outcome, expected, marks),
  };
}

export function isFreeToRefuse(className: string, { tolerated, rules, limits }: Marks): boolean {
  // Corrupt bytes in a reply may be met by the code that reads the wire, which has exceptions of its own.
  return (
    tolerated.has(className) ||
    (isCursor(limits.via) && (rules.has(EXCEPTION_CLASS_RULE) || rules.has('decode/nesting/limit')))
  );
}

/** A call may tolerate more than the functions for which a vector was written. */
function withTolerated(golden: readonly Outcome[], { tolerated, limits }: Marks): readonly Outcome[] {
  if (tolerated.size === 0 || takes(limits.via, 'anything')) return golden;
  const isListed = (name: string): boolean =>
    golden.some((outcome) => outcome.kind === 'error' && outcome.className === name);
  return [...golden, ...[...tolerated].filter((name) => !isListed(name)).map((name) => thrown(name))];
}

function withRule(
  mismatch: Mismatch,
  answer: Outcome | Breakdown,
  expected: readonly Outcome[],
  marks: Marks,
): Mismatch {
  if ([...marks.rules].some((rule) => hasTag(rule, 'no-data'))) return { ...mismatch, losesData: false };
  if (answer.kind !== 'error') return mismatch;
  if (answer.className === CONSTRUCTOR_EXCEPTION && marks.rules.has(CONSTRUCTOR_RULE))
    return { ...mismatch, rule: CONSTRUCTOR_RULE };
  const isWrongClass = expected[0]?.kind === 'error' && marks.rules.has(EXCEPTION_CLASS_RULE);
  return isWrongClass ? { ...mismatch, rule: EXCEPTION_CLASS_RULE } : mismatch;
}
