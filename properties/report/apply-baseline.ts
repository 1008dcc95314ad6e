import type { Baseline } from '../gate/baseline.js';
import { isListed } from '../gate/search.js';
import { counts, decide, hasChanges, type Decision } from '../gate/verdict.js';
import { excuseOf, isAskedFor } from './excuses.js';
import { worstFirst } from './order.js';
import { allProblemsOf, asSaved, caseIdsOf, resultsOf, type ProblemReport, type Report } from './report.js';
import { ruleNotes } from './rule-notes.js';
import { isComplete, withStatuses } from './rule-status.js';

/** `counted`: it is no news in itself. Its cases are shown by another problem, or are only counted among the changes. */
type Standing = 'known' | 'new' | 'counted';

/** Writes into the report what the verdict decides of it, against this baseline in place of any other, or against none. */
export function applyBaseline(report: Report, baseline: Baseline | undefined): Report {
  const all = allProblemsOf(report);
  const listed = all.filter(({ stored, parts = [] }) => stored && isListed(stored, parts, baseline));
  const unlisted = all.filter((problem) => problem.stored && !listed.includes(problem));
  const known = new Set(listed.flatMap(caseIdsOf));
  for (const id of unlisted.filter((problem) => isAskedFor(problem, report)).flatMap(caseIdsOf)) known.delete(id);

  const results = resultsOf(report);
  const decision = decide({ ...report, results, isComplete: isComplete(withStatuses(report)) }, baseline, known);
  const { verdict, changes, unexpected } = decision;

  const changed = new Set([...changes.nowWrong, ...changes.failOtherwise]);
  const standingOf = standings(all, listed, decision);
  const [shown, others]: [ProblemReport[], ProblemReport[]] = [[], []];
  for (const problem of all) {
    const [standing, cases] = [standingOf(problem), caseIdsOf(problem).filter((id) => changed.has(id))];
    const failsRun =
      standing === 'new' && (cases.length > 0 || counts(excuseOf(problem, report), report.strict || !!baseline));
    const note: ProblemReport['baseline'] =
      standing === 'known' ? { status: 'known' } : { status: 'new', cases: cases.length > 0 ? cases : undefined };
    const isShown = failsRun || (standing !== 'counted' && isAskedFor(problem, report));
    (isShown ? shown : others).push({ ...problem, baseline: baseline && note, failsRun });
  }

  const aside = new Set(unlisted.filter((problem) => !isAskedFor(problem, report)).flatMap(caseIdsOf));
  const outside = unexpected.filter(
    ({ id, excuse }) => aside.has(id) || (excuse === 'not-asked-for' && !known.has(id)),
  );
  const leftOut = (['corpus', 'vectors'] as const).filter(
    (kind) => baseline?.[kind] && baseline[kind] !== results[kind],
  );
  const noteOn = baseline && ruleNotes(shown, changes, baseline, results);
  return asSaved(
    withStatuses({
      ...report,
      verdict,
      hasBaseline: baseline && true,
      suiteOfBaseline: baseline && (baseline.suite ?? null),
      leftOut: leftOut.length > 0 ? leftOut : undefined,
      changes: hasChanges(changes) ? changes : undefined,
      problems: worstFirst(shown),
      otherProblems: others.length > 0 ? others : undefined,
      otherFailures: outside.length || undefined,
      rules: report.rules.map((rule) => ({ ...rule, baseline: noteOn?.(rule) })),
    }),
  );
}

function standings(
  all: readonly ProblemReport[],
  listed: readonly ProblemReport[],
  { changes, unexpected }: Decision,
): (problem: ProblemReport) => Standing {
  const nowWrong = new Set(changes.nowWrong);
  const changed = new Set([...nowWrong, ...changes.failOtherwise]);
  const searched = new Set(unexpected.map(({ id }) => id));
  const has = (problem: ProblemReport, ids: ReadonlySet<string>): boolean =>
    caseIdsOf(problem).some((id) => ids.has(id));
  const ofChange = all.filter((problem) => !problem.stored && has(problem, changed));
  const shown = new Set(ofChange.flatMap(caseIdsOf));
  return (problem) => {
    if (!problem.stored) return ofChange.includes(problem) ? 'new' : 'counted';
    if (listed.includes(problem)) return 'known';
    if (has(problem, searched) && !has(problem, shown)) return 'new';
    const first = problem.stored.case ?? '';
    if (!changed.has(first) && !searched.has(first)) return 'known';
    return has(problem, nowWrong) && !has(problem, shown) ? 'new' : 'counted';
  };
}
