import type { Decision } from '../gate/verdict.js';
import { caseIdsOf, type ProblemReport } from './report.js';

// Which problems a report shows as new. The verdict is in by now, so this decides only what people read.

/** `counted`: its cases are shown by another problem, or are only counted among the changes. */
export type Standing = 'known' | 'new' | 'counted';

export interface Comparison extends Decision {
  /** The problems that look like one that the baseline lists. */
  readonly listed: readonly ProblemReport[];
  /** Whether a case that is now wrong says something of the change. */
  readonly isTelling: (id: string) => boolean;
}

export function changedCasesOf({ changes }: Decision): Set<string> {
  return new Set([...changes.nowWrong, ...changes.failOtherwise]);
}

export function standings(
  problems: readonly ProblemReport[],
  comparison: Comparison,
): (problem: ProblemReport) => Standing {
  const { changes, unexpected, listed, isTelling } = comparison;
  const changed = changedCasesOf(comparison);
  const wereRight = new Set(changes.nowWrong.filter(isTelling));
  const searched = new Set(unexpected.map(({ id }) => id));
  // These were found in order to show the change, so they have the first claim to a case.
  const ofChange = problems.filter((problem) => !problem.stored && hasOneOf(changed, problem));
  const claimed = new Set(ofChange.flatMap(caseIdsOf));
  return (problem) => {
    if (!problem.stored) return ofChange.includes(problem) ? 'new' : 'counted';
    if (listed.includes(problem)) return 'known';
    const isNewsOf = (ids: ReadonlySet<string>): boolean => hasOneOf(ids, problem) && !hasOneOf(claimed, problem);
    if (isNewsOf(searched)) return 'new';
    const first = problem.stored.case ?? '';
    const failsAsExpected = !changed.has(first) && !searched.has(first);
    return failsAsExpected ? 'known' : isNewsOf(wereRight) ? 'new' : 'counted';
  };
}

function hasOneOf(ids: ReadonlySet<string>, problem: ProblemReport): boolean {
  return caseIdsOf(problem).some((id) => ids.has(id));
}
