import { FORMATS } from '../../vectors/files/schema.js';
import type { Baseline, BaselineEntry } from './baseline-file.js';
import { Gate, sequenceKinds, trackedCases } from './gate.js';
import type { ProblemReport, Report } from './report.js';
import { concluded, problemsIn } from './verdict.js';

/** The report as judged against this baseline, in place of any other. */
export function applyBaseline(report: Report, baseline: Baseline): Report {
  const gate = new Gate(report, baseline);
  const rules = report.rules.map((rule) => ({ ...rule, baseline: gate.noteOn(rule) }));
  return concluded({ ...report, hasBaseline: true, problems: report.problems && gate.problems, rules });
}

/** The baseline that this report matches. Only a whole run takes anything out of the old one, or moves it to a new edition. */
export function updatedBaseline(report: Report, old?: Baseline): Baseline {
  const isWhole = !report.only && !report.shard && !report.missingShards && !report.stoppedEarly && !report.isNarrowed;
  const before = old?.failures ?? {};
  const isUnchecked = (id: string): boolean =>
    (report.rules.find((rule) => rule.id === id)?.status ?? 'skip') === 'skip';
  const failing = new Set(
    problemsIn(report)
      .flatMap(trackedCases)
      .map(({ id }) => id),
  );
  const isStillOpen = (id: string, { answers = {}, vectors = [] }: BaselineEntry): boolean =>
    isUnchecked(id) && ![...Object.keys(answers), ...vectors].some((name) => failing.has(name));
  const failures = new Map(Object.entries(before).filter(([id, entry]) => !isWhole || isStillOpen(id, entry)));
  for (const problem of problemsIn(report)) {
    const { rule } = problem;
    // A problem may have had another rule's name.
    const reason = [rule, ...Object.keys(problem.breaks)].map((id) => before[id]?.reason).find(Boolean) ?? '';
    failures.set(rule, withProblem({ reason, ...failures.get(rule) }, problem));
  }
  const skipped = report.rules.filter(({ vectorsSkipped }) => vectorsSkipped).map(({ id }) => id);
  return {
    format: FORMATS.baseline,
    edition: (isWhole || !old ? report.edition : old.edition) ?? 1,
    features: report.implementation.features.toSorted(),
    skipped: [...new Set([...skipped, ...(isWhole ? [] : (old?.skipped ?? []))])].sort(),
    failures: sortedByKey([...failures]),
  };
}

function withProblem(entry: BaselineEntry, problem: ProblemReport): BaselineEntry {
  const { failure, needs } = problem;
  const cases = trackedCases(problem);
  const needsRequests = cases.length === 0 && !failure.classes && failure.foundBy.kind !== 'user vector';
  const own = needsRequests ? [[...(failure.earlier ?? []).map(({ request }) => request), failure.request]] : [];
  const requests = [
    ...new Map([...(entry.requests ?? []), ...own].map((each) => [JSON.stringify(each), each])).values(),
  ];
  return {
    ...entry,
    needs: [...new Set([...(entry.needs ?? []), ...needs.slice(0, 1)])].sort(),
    answers: sortedByKey([
      ...Object.entries(entry.answers ?? {}),
      ...cases.map(({ id, answer = '' }): [string, string] => [id, answer]),
    ]),
    ...(failure.earlier && { sequences: [...new Set([...(entry.sequences ?? []), ...sequenceKinds(problem)])].sort() }),
    ...(requests.length > 0 && { requests }),
  };
}

function sortedByKey<T>(entries: [string, T][]): Record<string, T> {
  return Object.fromEntries([...new Map(entries)].sort(([a], [b]) => (a < b ? -1 : 1)));
}
