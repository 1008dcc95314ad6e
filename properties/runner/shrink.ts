import { createHash } from 'node:crypto';
import { writeRequest } from '../../vectors/exchange.js';
import { findRule } from '../../vectors/rules.js';
import { requestOf, type Case } from '../cases/case.js';
import { gaveNoAnswer, type Failure } from '../answers/trial-result.js';
import { markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { simplerCases } from '../generators/shrinking/simpler-cases.js';

/** Counted, not timed, so that a seed always shrinks to the same case. A restart or a timeout costs more. */
const EFFORT = 4000;
const EFFORT_OF_BREAKDOWN = { hang: 500, crash: 120, protocol: 120 };
const CHARACTERS_PER_EFFORT = 2000;

/** Rules that come with every case of some other rule. */
const INCIDENTAL =
  /int\/int32$|\/effect\/|hook\/constructor$|insert\/|replacement$|^encode\/(filter|bulk|option)\/|from-list$|again$|^general\//;

export interface ShrinkOptions {
  /** The failure that a case has, if it has one. */
  readonly ask: (input: MarkedCase) => Promise<Failure | undefined>;
  /** Whether a case could fail for another reason than the first. */
  readonly strays: (input: MarkedCase) => boolean;
  readonly effortOfAsking?: number;
}

/** The simplest case that can be reached from this one and still fails at least as gravely. */
export async function shrink(failure: Failure, { ask, strays, effortOfAsking = 1 }: ShrinkOptions): Promise<Failure> {
  const seen = new Set([fingerprint(failure.input.testCase).digest]);
  let effort = 0;
  const simplerFailure = async (current: Failure): Promise<Failure | undefined> => {
    for (const candidate of simplerCases(current.input.testCase)) {
      const { digest, size } = fingerprint(candidate);
      effort += size / CHARACTERS_PER_EFFORT;
      if (effort > EFFORT) break;
      if (seen.has(digest)) continue;
      seen.add(digest);
      const marked = markCase(candidate, failure.input.marks.limits);
      if (marked.marks.offLimits.size > 0 || strays(marked)) continue;
      effort += effortOfAsking;
      const found = await ask(marked);
      if (found?.answer.kind === 'breakdown') effort += EFFORT_OF_BREAKDOWN[found.answer.cause];
      if (found && isAtLeastAsGrave(found, current)) return found;
    }
    return undefined;
  };
  let smallest = failure;
  for (let next: Failure | undefined = failure; next; next = await simplerFailure(next)) smallest = next;
  return smallest;
}

export function isAsGrave(a: Failure, b: Failure): boolean {
  return isAtLeastAsGrave(a, b) && isAtLeastAsGrave(b, a);
}

function isAtLeastAsGrave(a: Failure, b: Failure): boolean {
  return (
    a.mismatch.rule === b.mismatch.rule &&
    (!a.mismatch.isHarmless || b.mismatch.isHarmless) &&
    gaveNoAnswer(a) === gaveNoAnswer(b)
  );
}

function fingerprint(testCase: Case): { digest: string; size: number } {
  const text = JSON.stringify(writeRequest(requestOf(testCase)));
  return { digest: createHash('sha1').update(text).digest('base64'), size: text.length };
}

/** A `should` rule would lower the problem's level, and one that rests on another may fail by chance. */
export function addsShakyRule(candidate: MarkedCase, original: MarkedCase): boolean {
  return [...candidate.marks.rules].some((id) => {
    if (original.marks.rules.has(id) || INCIDENTAL.test(id)) return false;
    const rule = findRule(id);
    return rule?.level === 'should' || rule?.guardsData === true || rule?.restsOn !== undefined;
  });
}

export function isIncidental(part: string): boolean {
  return INCIDENTAL.test(part) && !part.startsWith('decode/int');
}
