import { CLEAN_EXIT_RULE, findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { BaselineNote, ProblemReport, Report, RuleReport } from './report.js';
import { concluded } from './verdict.js';
import { isSameProblem, type Baseline } from './baseline.js';
import { Gate } from './gate.js';
import { hasChangedSince, problemsIn } from './older-formats.js';
import { OF_STATE, VARIES } from './outcomes.js';

/** What breaks these may come and go by chance, so their passing is no news. */
const UNSTEADY = [REPEATABLE_RULE, CLEAN_EXIT_RULE];

/** The report as judged against this baseline, in place of any other. */
export function applyBaseline(report: Report, baseline: Baseline): Report {
  const gate = new Gate(baseline, !report.only && !report.isNarrowed);
  const problems = problemsIn(report).map((problem) => ({ ...problem, baseline: gate.statusOf(problem) }));
  const mended = mendedIn(report, gate);
  const rules = report.rules.map((rule) => {
    const breaking = problems.filter(({ breaks }) => Object.hasOwn(breaks, rule.id));
    const note: BaselineNote = {
      ...(breaking.length > 0 ? noteOnFailing(rule, breaking, report, gate) : noteOnPassing(rule, report, gate)),
      nowPassing: mended.get(rule.id),
      newlySkipped: gate.isNewlySkipped(rule, report) || undefined,
    };
    return { ...rule, baseline: Object.values(note).some((field) => field !== undefined) ? note : undefined };
  });
  return concluded({ ...report, hasBaseline: true, problems: report.problems && problems, rules });
}

function noteOnFailing(
  { id }: RuleReport,
  problems: readonly ProblemReport[],
  { strict }: Report,
  gate: Gate,
): BaselineNote {
  const { failures } = gate.baseline;
  const reason = failures[id]?.reason ?? failures[problems[0]?.rule ?? '']?.reason ?? '';
  const unknown = problems.filter(({ baseline }) => baseline?.status !== 'known');
  if (unknown.length === 0) return { reason };
  const fresh = unknown.filter(({ baseline }) => baseline?.status === 'new');
  const wasShould = (rule: string): boolean => hasChangedSince(gate.edition, rule, 'mustSince');
  const counts = strict || (!wasShould(id) && fresh.some(({ rule, level }) => level === 'must' && !wasShould(rule)));
  return {
    ...(failures[id] && { reason, newVectors: unknown.flatMap(({ baseline }) => baseline?.cases ?? []) }),
    excuse: fresh.length === 0 ? 'upgrade' : counts ? undefined : 'should',
  };
}

/** A reason on a rule that passes says that the baseline is out of date. */
function noteOnPassing({ id, status }: RuleReport, report: Report, gate: Gate): BaselineNote {
  const entry = gate.baseline.failures[id];
  if (!entry) return {};
  const problems = problemsIn(report);
  const hasAnotherName = problems.some(
    ({ rule, cases, failure }) =>
      cases.some((each) => entry.inherited?.vectors.includes(each.id)) ||
      (failure.foundBy.kind === 'baseline' && failure.foundBy.name === id) ||
      (!!entry.inherited?.needs.includes(rule) && rule === REPEATABLE_RULE),
  );
  const isExcused = UNSTEADY.includes(id) || hasChangedSince(gate.edition, id, 'relaxedIn') || report.isNarrowed;
  const isUnseen = report.only && (entry.inherited ?? entry.problems?.some(({ requests }) => !requests));
  return status === 'pass' && (hasAnotherName || isExcused || isUnseen) ? {} : { reason: entry.reason ?? '' };
}

/** For each rule, the listed cases and problems that fail no more. Only a run that sent them all can say. */
function mendedIn(report: Report, gate: Gate): Map<string, string[]> {
  const mended = new Map<string, string[]>();
  const { problems, only, isNarrowed, edition = 1, hasBaseline } = report;
  if (!problems || only || isNarrowed || edition < gate.edition) return mended;
  const add = (rule: string, name: string): unknown => mended.set(rule, [...(mended.get(rule) ?? []), name]);

  const present = problems.flatMap(({ stored = [] }) => stored);
  for (const [rule, entry] of hasBaseline ? Object.entries(gate.baseline.failures) : []) {
    for (const stored of UNSTEADY.includes(rule) ? [] : (entry.problems ?? [])) {
      const isGone =
        stored.requests &&
        stored.answer !== VARIES &&
        !present.some((each) => isSameProblem({ ...stored, answer: undefined }, each));
      if (isGone && stored.input) add(rule, stored.input);
    }
  }
  const failing = new Set(problems.flatMap(({ cases }) => cases.map(({ id }) => id)));
  const listedRules = [...mended.keys(), ...Object.keys(gate.baseline.failures), REPEATABLE_RULE];
  for (const [id, outcome] of gate.outcomes) {
    if (outcome === VARIES || outcome === OF_STATE || failing.has(id)) continue;
    // Most vectors are named after their rule.
    const own = findRule(id.split('/', 3).join('/'))?.id;
    add(own ?? listedRules.find((rule) => id.includes(rule.slice(0, 7))) ?? (listedRules[0] as string), id);
  }
  return mended;
}
