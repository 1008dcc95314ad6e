import { FORMATS } from '../../vectors/files/schema.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import type { ProblemReport, Report } from './report.js';
import { isSameProblem, type Baseline, type BaselineEntry } from './baseline.js';
import { trackedCases } from './gate.js';
import { inCurrentFormat, outcomeIn, problemsIn } from './older-formats.js';
import { OF_STATE, readOutcomes, VARIES, writeOutcomes } from './outcomes.js';

/** The baseline that this report matches. Only a whole run takes anything out of the old one, or moves it to a new edition. */
export function updatedBaseline(report: Report, stored?: Baseline): Baseline {
  const old = stored && inCurrentFormat(stored);
  const before = old?.failures ?? {};
  const isWhole = !report.only && !report.shard && !report.missingShards && !report.stoppedEarly && !report.isNarrowed;
  const problems = problemsIn(report);

  const failures = new Map<string, BaselineEntry>();
  for (const [id, entry] of Object.entries(before)) {
    const wasChecked = isWhole && (report.rules.find((rule) => rule.id === id)?.status ?? 'skip') !== 'skip';
    // A crash that needs a certain heap may not have come this time.
    const crashes = entry.problems?.filter((problem) => problem.crashes && problem.requests) ?? [];
    if (!wasChecked) failures.set(id, entry);
    else if (crashes.length > 0) failures.set(id, { reason: entry.reason, problems: crashes });
  }
  for (const problem of problems) {
    const entry = failures.get(problem.rule) ?? { reason: reasonFor(problem.rule, problems, before) };
    if (problem.stored?.length !== 0) failures.set(problem.rule, withProblem(entry, problem));
  }

  const listed = readOutcomes(old?.outcomes);
  const hasState = failures.has(REPEATABLE_RULE);
  const outcomes = new Map([...listed].filter(([, outcome]) => !isWhole || (hasState && outcome === OF_STATE)));
  // The next gate asks its unlisted cases in this run's order, unless some of them are listed now.
  const isReordered = stored !== old || problems.some(({ baseline }) => baseline?.status !== 'known');
  for (const failing of problems.flatMap(trackedCases)) {
    const wasUnsteady = stored === old && [VARIES, OF_STATE].includes(listed.get(failing.id) ?? '');
    if (wasUnsteady) outcomes.set(failing.id, listed.get(failing.id) as string);
    else if (failing.answer !== OF_STATE || isReordered) outcomes.set(failing.id, outcomeIn(failing));
  }
  const skipped = report.rules.filter(({ vectorsSkipped }) => vectorsSkipped).map(({ id }) => id);
  return {
    format: FORMATS.baseline,
    edition: (isWhole || !old ? report.edition : old.edition) ?? 1,
    features: report.implementation.features.toSorted(),
    skipped: [...new Set([...skipped, ...(isWhole ? [] : (old?.skipped ?? []))])].sort(),
    failures: Object.fromEntries([...failures].sort(([a], [b]) => (a < b ? -1 : 1))),
    outcomes: writeOutcomes(outcomes),
  };
}

/** The rule's own reason, and those of entries whose failures now go by its name. */
function reasonFor(rule: string, problems: readonly ProblemReport[], before: Baseline['failures']): string {
  const own = problems.filter((problem) => problem.rule === rule);
  const hasMovedHere = ([id, { inherited }]: [string, BaselineEntry]): boolean =>
    !problems.some((problem) => problem.rule === id) &&
    own.some(
      ({ breaks, cases, failure }) =>
        Object.hasOwn(breaks, id) ||
        failure.foundBy.name === id ||
        cases.some((each) => inherited?.vectors.includes(each.id)),
    );
  const moved = Object.entries(before)
    .filter(hasMovedHere)
    .map(([, { reason }]) => reason);
  return [...new Set([before[rule]?.reason, ...moved].filter(Boolean))].join(' ');
}

function withProblem(entry: BaselineEntry, problem: ProblemReport): BaselineEntry {
  if (!problem.stored) {
    const { needs = [], vectors = [] } = entry.inherited ?? {};
    const ids = trackedCases(problem).map(({ id }) => id);
    return { ...entry, inherited: { needs: [...needs, ...problem.needs.slice(0, 1)], vectors: [...vectors, ...ids] } };
  }
  const isReplaced = (old: (typeof problem.stored)[number]): boolean =>
    problem.stored?.some((each) => isSameProblem({ ...old, answer: undefined }, each)) ?? false;
  return { ...entry, problems: [...(entry.problems ?? []).filter((old) => !isReplaced(old)), ...problem.stored] };
}
