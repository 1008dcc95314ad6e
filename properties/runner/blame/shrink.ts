import { createHash } from 'node:crypto';
import { writeRequest } from '../../../vectors/exchange.js';
import { ruleById } from '../../../vectors/rules.js';
import { requestOf, type Case } from '../../cases/case.js';
import { markCase, type MarkedCase } from '../../cases/mark-case.js';
import type { Territory } from '../../cases/marks.js';
import { simplerCases } from '../../cases/simpler-cases.js';
import type { BreakdownBudget } from '../judging/breakdown-budget.js';
import type { Failure } from '../judging/trial-result.js';
import { isSymptomRule } from './choose-rule.js';

/** Counted, not timed, so that a seed always shrinks to the same case. A restart or a timeout costs more. */
const EFFORT = 4000;
const EFFORT_OF_BREAKDOWN = { hang: 500, crash: 120, protocol: 120 };
const CHARACTERS_PER_EFFORT = 500;

export interface ShrinkOptions {
  readonly territory: Territory;
  readonly budget: BreakdownBudget;
  /** Keeps a case from turning into one that fails for another reason. */
  readonly keepSymptom?: boolean;
}

/** The simplest case that can be reached from this one and still fails. */
export async function shrink(failure: Failure, { territory, budget, keepSymptom }: ShrinkOptions): Promise<Failure> {
  const seen = new Set([fingerprint(failure.input.testCase).digest]);
  let effort = 0;
  const simplerFailure = async (current: Failure): Promise<Failure | undefined> => {
    for (const candidate of simplerCases(current.input.testCase)) {
      const { digest, size } = fingerprint(candidate);
      effort += size / CHARACTERS_PER_EFFORT;
      if (effort > EFFORT) break;
      if (seen.has(digest)) continue;
      seen.add(digest);
      const marked = markCase(candidate, territory);
      if (marked.marks.trespasses.size > 0 || addsShakyRule(marked, failure.input)) continue;
      effort++;
      const found = await current.retry?.(marked);
      if (found?.answer.kind === 'breakdown') {
        effort += EFFORT_OF_BREAKDOWN[found.answer.cause];
        budget.spend(found.answer);
      }
      if (found && (!keepSymptom || found.mismatch.symptom === failure.mismatch.symptom)) return found;
    }
    return undefined;
  };
  let smallest = failure;
  for (let next: Failure | undefined = failure; next?.retry; next = await simplerFailure(next)) smallest = next;
  return smallest;
}

function fingerprint(testCase: Case): { digest: string; size: number } {
  const text = JSON.stringify(writeRequest(requestOf(testCase)));
  return { digest: createHash('sha1').update(text).digest('base64'), size: text.length };
}

/** A `should` rule takes the blame wherever it is involved, and one that rests on another may fail by chance. */
function addsShakyRule(candidate: MarkedCase, original: MarkedCase): boolean {
  const added = [...candidate.marks.rules].filter((id) => !original.marks.rules.has(id) && !isSymptomRule(id));
  return added.map(ruleById).some(({ level, restsOn }) => level === 'should' || restsOn);
}
