import { findRule } from '../../vectors/rules.js';
import type { Failure } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import { isAsGrave, isIncidental, type ShrinkOptions } from '../runner/shrink.js';

/**
 * The parts that a failure needs, the rarest first: make one part plain, and ask again (DDSET, Gopinath and others,
 * ISSTA 2020). `commonness` says how many vectors have a part.
 */
export async function findNeeds(
  failure: Failure,
  { ask, strays }: ShrinkOptions,
  commonness: (part: string) => number,
): Promise<string[]> {
  const { input } = failure;
  const parts = input.marks.parts.filter((part) => !isIncidental(part)).sort((a, b) => commonness(a) - commonness(b));
  const versionsOf = (whole: MarkedCase, part: string): MarkedCase[] =>
    [...plainVersions(whole, part)].filter((version) => !strays(version));
  const stillFails = async (version: MarkedCase): Promise<boolean> => {
    const found = await ask(version);
    return found !== undefined && isAsGrave(found, failure);
  };

  const sure: string[] = [];
  /** Parts that can be made plain in a way that passes, and in this way that fails. */
  const doubtful = new Map<string, MarkedCase>();
  for (const part of parts) {
    let failing: MarkedCase | undefined;
    const versions = versionsOf(input, part);
    // A trait that can't be made plain without a rarer need going too has not been put to the test.
    const goesWith = (need: string): boolean => versions.every(({ marks }) => !marks.has(need));
    if (!input.marks.rules.has(part) && findRule(part) && sure.some(goesWith)) continue;
    // What can't be taken out may well be needed.
    let passes = versions.length === 0;
    for (const version of versions) {
      if (failing && passes) break;
      if (await stillFails(version)) failing ??= version;
      else passes = true;
    }
    if (passes && failing) doubtful.set(part, failing);
    else if (passes) sure.push(part);
    // Each part that it does not need costs another crash or timeout.
    if (passes && failure.answer.kind === 'breakdown' && findRule(part)) return [part];
  }

  // A version that fails for another reason says nothing. It is the same failure if it needs what this one surely does.
  const needs = new Set(sure);
  for (const [part, failing] of doubtful) {
    const [control] =
      sure[0] !== undefined && sure.every((need) => failing.marks.has(need)) ? versionsOf(failing, sure[0]) : [];
    if (!control || (await stillFails(control))) needs.add(part);
  }
  return parts.filter((part) => needs.has(part));
}
