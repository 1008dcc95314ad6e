import type { Baseline } from '../gate/baseline.js';
import { sameInputs } from '../gate/expectations.js';
import { isListed } from '../gate/search.js';
import { counts, decide, hasChanges } from '../gate/verdict.js';
import { excuseOf, isAskedFor } from './excuses.js';
import { worstFirst } from './order.js';
import { allProblemsOf, asSaved, caseIdsOf, resultsOf, type ProblemReport, type Report } from './report.js';
import { ruleNotes } from './rule-notes.js';
import { isComplete, withStatuses } from './rule-status.js';
import { changedCasesOf, standings } from './standing.js';

/** Writes into the report what the verdict decides of it, against this baseline in place of any other, or against none. */
export function applyBaseline(report: Report, baseline: Baseline | undefined): Report {
  const all = allProblemsOf(report);
  const listed = all.filter(({ stored, parts = [] }) => stored && isListed(stored, parts, baseline));
  const unlisted = all.filter((problem) => problem.stored && !listed.includes(problem));
  // A case may have several problems, and is known only if none that counts is unlisted.
  const known = new Set(listed.flatMap(caseIdsOf));
  for (const id of unlisted.filter((problem) => isAskedFor(problem, report)).flatMap(caseIdsOf)) known.delete(id);

  const results = resultsOf(report);
  const run = { results, cases: report.cases, strict: report.strict, isComplete: isComplete(withStatuses(report)) };
  const decision = decide(run, baseline, known);
  const { verdict, changes, unexpected } = decision;

  const changed = changedCasesOf(decision);
  // The loss of a feature changes what a seed draws, and the old bugs in those other inputs are no news.
  const isTelling = baseline && changes.lost.length > 0 ? sameInputs(baseline, results) : (): boolean => true;
  const standingOf = standings(all, { ...decision, listed, isTelling });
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
      tookForKnown: unexpected.some(({ id }) => known.has(id)) || undefined,
      changes: hasChanges(changes) ? changes : undefined,
      problems: worstFirst(shown),
      otherProblems: others.length > 0 ? others : undefined,
      otherFailures: outside.length || undefined,
      rules: report.rules.map((rule) => ({ ...rule, baseline: noteOn?.(rule) })),
    }),
  );
}
