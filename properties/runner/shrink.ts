import { createHash } from 'node:crypto';
import { writeRequest } from '../../vectors/exchange.js';
import { isAsGrave, type Failure } from '../answers/trial-result.js';
import { requestOf, type Case } from '../cases/case.js';
import { markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { simplerCases } from '../generators/shrinking/simpler-cases.js';

/** Counted, not timed, so that a seed always shrinks to the same case. A restart or a timeout costs more. */
const EFFORT = 4000;
const EFFORT_OF_BREAKDOWN = { hang: 500, crash: 250, protocol: 250 };
const CHARACTERS_PER_EFFORT = 2000;

/** How the cases near a failure are tried. */
export interface Probe {
  /** The failure that a case has, if it has one. */
  readonly ask: (input: MarkedCase) => Promise<Failure | undefined>;
  /** Whether a case could fail for another reason than the first. */
  readonly mayFailOtherwise: (input: MarkedCase) => boolean;
}

/** The simplest case that can be reached from this one and still fails at least as gravely. */
export async function shrink(failure: Failure, { ask, mayFailOtherwise }: Probe): Promise<Failure> {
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
      if (marked.marks.offLimits.size > 0 || mayFailOtherwise(marked)) continue;
      effort += failure.effortOfAsking ?? 1;
      const found = await ask(marked);
      if (found?.answer.kind === 'breakdown') effort += EFFORT_OF_BREAKDOWN[found.answer.cause];
      if (found && isAsGrave(found, current)) return found;
    }
    return undefined;
  };
  let smallest = failure;
  for (let next: Failure | undefined = failure; next; next = await simplerFailure(next)) smallest = next;
  return smallest;
}

function fingerprint(testCase: Case): { digest: string; size: number } {
  const text = JSON.stringify(writeRequest(requestOf(testCase)));
  return { digest: createHash('sha1').update(text).digest('base64'), size: text.length };
}
