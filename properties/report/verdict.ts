import type { EntryPoint } from '../../vectors/entry-points.js';
import { CLEAN_EXIT_RULE, findRule } from '../../vectors/rules.js';
import type { ProblemReport, Report, RuleReport, Status, Verdict } from './report.js';

/** Why a rule fails the run. */
export type Blocker = 'failure' | 'fixed' | 'newly skipped';

/** Works out each status and the verdict from the counts, the problems and the baseline's notes. */
export function concluded(report: Report): Report {
  const rules = report.rules.map((counted) => {
    const rule = report.problems ? withProblems(counted, report.problems) : counted;
    return { ...rule, cases: rule.vectors + rule.generated, status: statusOf(rule) };
  });
  // Through JSON, so that a report equals its saved form.
  return JSON.parse(JSON.stringify({ ...report, rules, verdict: verdictOf({ ...report, rules }) })) as Report;
}

function withProblems(rule: RuleReport, all: readonly ProblemReport[]): RuleReport {
  const problems = all.filter(({ breaks }) => Object.hasOwn(breaks, rule.id));
  const statusAt = (name: string, otherwise: Status): Status => {
    const here = problems.filter(({ breaks }) => breaks[rule.id]?.includes(name as EntryPoint));
    if (here.length === 0) return rule.maskedBy && problems.length === 0 ? 'skip' : otherwise;
    return here.every(({ baseline }) => baseline?.status === 'known') ? 'known' : 'fail';
  };
  const own = problems.filter((problem) => problem.rule === rule.id);
  const shown =
    own.find(({ baseline, level }) => baseline?.status !== 'known' && level === 'must') ??
    own.find(({ baseline }) => baseline?.status !== 'known') ??
    own[0];
  const levels = problems.map(({ level }) => level);
  const usual = findRule(rule.id)?.level ?? rule.level;
  // A rule that fails is as grave as its own problems, or else no graver than those behind it.
  const level = own.some((problem) => problem.level === 'must')
    ? 'must'
    : levels.length > 0 && !levels.includes('must')
      ? 'should'
      : usual;
  const { maskedBy, failure, baseline, ...rest } = rule;
  return {
    ...rest,
    level,
    entryPoints: Object.fromEntries(
      Object.entries(rule.entryPoints ?? {}).map(([name, status]) => [name, statusAt(name, status)]),
    ),
    maskedBy: problems.length === 0 ? maskedBy : undefined,
    failure: shown?.failure ?? failure,
    baseline,
  };
}

function statusOf({ failure, maskedBy, baseline, passed }: RuleReport): Status {
  if (failure) return baseline?.reason !== undefined && !baseline.newVectors ? 'known' : 'fail';
  return passed > 0 && !maskedBy ? 'pass' : 'skip';
}

export function blockerOf(
  { status, level, baseline }: RuleReport,
  { strict, stoppedEarly }: Report,
): Blocker | undefined {
  if (status === 'fail' && !baseline?.excuse && (level === 'must' || strict)) return 'failure';
  const isFixed = baseline?.nowPassing ?? (status === 'pass' && baseline?.reason !== undefined);
  if (isFixed && !stoppedEarly) return 'fixed';
  return baseline?.newlySkipped ? 'newly skipped' : undefined;
}

function verdictOf(report: Report): Verdict {
  if (report.rules.some((rule) => blockerOf(rule, report))) return 'fail';
  const isIncomplete = report.stoppedEarly !== undefined || report.missingShards !== undefined;
  return isIncomplete || hasJudgedNothing(report) ? 'inconclusive' : 'pass';
}

export function whyNotChecked({ id, missingFeatures, maskedBy, skipped, cases }: RuleReport): string {
  if (missingFeatures) return `the implementation lacks the features ${missingFeatures.join(', ')}`;
  if (id === CLEAN_EXIT_RULE) return 'no process was seen to exit';
  if (maskedBy) return `its results mean nothing while ${maskedBy} fails`;
  if (cases > 0) return 'each of its cases fails for another reason';
  return skipped > 0 ? 'its cases were skipped' : 'no case exercised it';
}

/** A clean exit alone says nothing of an implementation. */
export function hasJudgedNothing({ rules }: Report): boolean {
  return rules.every(
    ({ id, status }) => status === 'skip' || (id === CLEAN_EXIT_RULE && status === 'pass' && rules.length > 1),
  );
}
