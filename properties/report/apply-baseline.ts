import { ENTRY_POINTS } from '../../vectors/entry-points.js';
import { EDITION, findRule, hasTag, REPEATABLE_RULE, RULES, USER_RULE } from '../../vectors/rules.js';
import { isReplayable, isSameProblem, type Baseline } from './baseline.js';
import { Gate } from './gate.js';
import { problemsIn, wasShouldIn, wasStricterIn } from './older-formats.js';
import { VARIES } from './outcomes.js';
import type { BaselineNote, ProblemReport, Report, RuleReport } from './report.js';
import { concluded } from './verdict.js';

/** A saved report as judged against this baseline, in place of any other. */
export function applyBaseline(report: Report, baseline: Baseline): Report {
  const gate = new Gate(baseline, !report.only && !report.isNarrowed);
  const problems = problemsIn(report).map((problem) => ({ ...problem, baseline: statusOf(problem, report, gate) }));
  return withBaselineNotes(report, problems, gate);
}

/** A run compares case by case. A saved report has only its fixed cases, and what each problem needs. */
function statusOf(problem: ProblemReport, report: Report, gate: Gate): NonNullable<ProblemReport['baseline']> {
  const { rule, needs, cases, failure, stored = [] } = problem;
  const crashes = stored[0]?.crashes;
  if (crashes)
    return { status: gate.allowsCrashes(crashes, report.cases) ? 'known' : gate.statusOfUnknown(problem.edition) };
  const listed = gate.problems.filter((each) => each.rule === rule);
  // Editions differ in which cases they send after a crash, and in which cases earlier requests spoil.
  const hasOtherCases =
    rule === REPEATABLE_RULE ? !gate.isInSameOrder : failure.answer.breakdown && gate.edition < EDITION;
  if ([rule, ...needs].some((id) => gate.acceptedRules.includes(id)) || (hasOtherCases && listed.length > 0))
    return { status: 'known' };

  const differing = cases.filter((each) => ['regressed', 'changed'].includes(gate.standingOf(each)));
  if (differing.length > 0) return { status: 'new', cases: differing.map(({ id }) => id) };
  const isKnown =
    cases.some((each) => gate.standingOf(each) === 'listed') ||
    listed.some(
      ({ stored: other }) =>
        stored.some((own) => isSameProblem(own, other)) ||
        (!!other.needs?.length && other.needs.every((need) => needs.includes(need)) && rule !== USER_RULE.id),
    );
  return { status: isKnown ? 'known' : gate.statusOfUnknown(problem.edition) };
}

/** Notes on each rule how it differs from the baseline, given the status of each problem, and gives the verdict. */
export function withBaselineNotes(report: Report, problems: readonly ProblemReport[], gate: Gate): Report {
  const mended = mendedIn(report, gate);
  const rules = report.rules.map((rule) => {
    const breaking = problems.filter(({ breaks }) => Object.hasOwn(breaks, rule.id));
    const note: BaselineNote = {
      ...(breaking.length > 0 ? noteOnFailing(rule, breaking, report, gate) : noteOnPassing(rule, report, gate)),
      nowPassing: mended.get(rule.id),
      newlySkipped: isNewlySkipped(rule, report, gate.baseline) || undefined,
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
  const wasShould = (rule: string): boolean => wasShouldIn(gate.edition, rule);
  const counts = strict || (!wasShould(id) && fresh.some(({ rule, level }) => level === 'must' && !wasShould(rule)));
  return {
    ...(failures[id] && { reason, newVectors: unknown.flatMap(({ baseline }) => baseline?.cases ?? []) }),
    excuse: fresh.length === 0 ? 'upgrade' : counts ? undefined : 'should',
  };
}

/** A reason on a rule that passes says that the baseline is out of date, if the run has tried all that it lists. */
function noteOnPassing({ id }: RuleReport, report: Report, gate: Gate): BaselineNote {
  const entry = gate.baseline.failures[id];
  if (!entry || report.isNarrowed || hasTag(id, 'unsteady') || wasStricterIn(gate.edition, id)) return {};
  // With an older edition, it may be the suite that has changed.
  const wasTried = !entry.problems || (gate.edition === EDITION && entry.problems.every(isReplayable));
  return wasTried ? { reason: entry.reason ?? '' } : {};
}

/** For each rule, the listed cases and problems that fail no more. Only a whole run of the same edition can say. */
function mendedIn(report: Report, gate: Gate): Map<string, string[]> {
  const mended = new Map<string, string[]>();
  const { problems = [], edition, hasBaseline } = report;
  if (!gate.isInSameOrder || edition !== gate.edition) return mended;
  const add = (rule: string, name: string): unknown => mended.set(rule, [...(mended.get(rule) ?? []), name]);

  const present = problems.flatMap(({ stored = [] }) => stored);
  for (const { rule, stored } of hasBaseline ? gate.problems : []) {
    const isGone = isReplayable(stored) && !present.some((each) => isSameProblem(each, stored));
    if (isGone && stored.input && !hasTag(rule, 'unsteady')) add(rule, stored.input);
  }
  const failing = new Set(problems.flatMap(({ cases }) => cases.map(({ id }) => id)));
  const [someRule = REPEATABLE_RULE] = [...mended.keys(), ...Object.keys(gate.baseline.failures)];
  for (const [id, outcome] of gate.outcomes) {
    // Most vectors are named after their rule.
    if (outcome !== VARIES && !failing.has(id))
      add(RULES.find((rule) => id.startsWith(`${rule.id}/`))?.id ?? someRule, id);
  }
  return mended;
}

/** Whether a rule was checked when the baseline was written, and now is not. */
function isNewlySkipped(rule: RuleReport, { implementation }: Report, { features, skipped }: Baseline): boolean {
  const had = (feature: string): boolean => features?.includes(feature) ?? false;
  if (rule.missingFeatures) return findRule(rule.id)?.needs.every(had) ?? false;
  // Every call exercises this rule, so it stands for an entry point that is gone.
  if (rule.id === REPEATABLE_RULE)
    return ENTRY_POINTS.some((name) => had(name) && !implementation.features.includes(name));
  return !!rule.vectorsSkipped && !!skipped && !skipped.includes(rule.id);
}
