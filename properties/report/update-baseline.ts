import { FORMATS } from '../../vectors/files/schema.js';
import { isSameProblem, type Baseline, type BaselineEntry, type StoredProblem } from './baseline.js';
import { isTracked } from './gate.js';
import { inCurrentFormat, onceListed, outcomeIn, problemsIn } from './older-formats.js';
import { crashesAllowedAfter, readOutcomes, VARIES, writeOutcomes } from './outcomes.js';
import type { ProblemReport, Report } from './report.js';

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
    const crashes = entry.problems?.filter((problem) => problem.crashes) ?? [];
    if (!wasChecked) failures.set(id, entry);
    else if (crashes.length > 0) failures.set(id, { reason: entry.reason, problems: crashes });
  }
  for (const problem of problems) {
    const entry = failures.get(problem.rule) ?? { reason: reasonFor(problem.rule, problems, before) };
    failures.set(problem.rule, withProblem(entry, problem));
  }

  const outcomes = readOutcomes(isWhole ? {} : old?.outcomes);
  const written = readOutcomes(stored?.outcomes);
  for (const failing of problems.flatMap(({ cases }) => cases).filter(isTracked))
    outcomes.set(failing.id, written.get(failing.id) === VARIES ? VARIES : outcomeIn(failing));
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
  const hasMovedHere = ([id, entry]: [string, BaselineEntry]): boolean =>
    !problems.some((problem) => problem.rule === id) &&
    own.some(({ breaks, cases }) => Object.hasOwn(breaks, id) || cases.some((each) => onceListed(entry, each.id)));
  const moved = Object.entries(before)
    .filter(hasMovedHere)
    .map(([, { reason }]) => reason);
  return [...new Set([before[rule]?.reason, ...moved].filter(Boolean))].join(' ');
}

/** A report of the first two editions says no more of a problem than what it needs. */
function withProblem(entry: BaselineEntry, { needs, stored = [{ needs }] }: ProblemReport): BaselineEntry {
  let problems = entry.problems ?? [];
  for (const problem of stored) {
    const isIt = (other: StoredProblem): boolean => (problem.crashes ? !!other.crashes : isSameProblem(other, problem));
    const allowed = problems.find(isIt)?.crashes ?? 0;
    if (problem.crashes && problem.crashes <= allowed) continue;
    const crashes = problem.crashes && crashesAllowedAfter(problem.crashes);
    problems = [...problems.filter((other) => !isIt(other)), crashes ? { ...problem, crashes } : problem];
  }
  return { ...entry, problems };
}
