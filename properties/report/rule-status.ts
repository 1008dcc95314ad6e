import type { EntryPoint } from '../../vectors/calls.js';
import { CLEAN_EXIT_RULE, findRule, hasTag } from '../../vectors/rules.js';
import type { ProblemReport, Report, RuleReport, Status } from './report.js';

// How a report's verdict and problems show in its rules. Nothing here decides.

/** Why a rule fails the run. */
export type Blocker = 'failure' | 'changed' | 'fixed' | 'newly skipped';

/** Works out the status of each rule from its counts, the problems and the baseline's notes. */
export function withStatuses(report: Report): Report {
  const rules = report.rules.map((counted) => {
    const rule = withProblems(counted, report.problems);
    return { ...rule, cases: rule.vectors + rule.generated, status: statusOf(rule) };
  });
  return { ...report, rules };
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

export function blockerOf({ id, level, baseline }: RuleReport, report: Report): Blocker | undefined {
  const isBroken = report.problems.some(({ failsRun, breaks }) => failsRun && Object.hasOwn(breaks, id));
  if (isBroken && (level === 'must' || report.strict || report.hasBaseline)) return 'failure';
  if (baseline?.nowPassing) return 'fixed';
  return baseline?.newlySkipped ? 'newly skipped' : undefined;
}

/** Whether the run fails for something that no rule of the report shows, as a run with `--only` may. */
export function failsBesideItsRules(report: Report): boolean {
  return report.verdict === 'fail' && !report.rules.some((rule) => blockerOf(rule, report));
}

export function whyNotChecked({ id, missingFeatures, maskedBy, skipped, cases }: RuleReport): string {
  if (missingFeatures) return `the implementation lacks the features ${missingFeatures.join(', ')}`;
  if (id === CLEAN_EXIT_RULE) return 'no process was seen to exit';
  if (maskedBy) return `its results mean nothing while ${maskedBy} fails`;
  if (cases > 0) return 'each of its cases fails for another reason';
  return skipped > 0 ? 'its cases were skipped' : 'no case exercised it';
}

export function isComplete(report: Report): boolean {
  return report.stoppedEarly === undefined && report.missingShards === undefined && !hasJudgedNothing(report);
}

/** A clean exit alone says nothing of an implementation, and nor does memory that stays flat while every case is skipped. */
export function hasJudgedNothing({ rules, cases }: Pick<Report, 'rules' | 'cases'>): boolean {
  const hasOnlySkipped = cases === 0 && rules.some(({ skipped }) => skipped > 0);
  const isIdle = (id: string): boolean =>
    (id === CLEAN_EXIT_RULE && rules.length > 1) || (hasOnlySkipped && hasTag(id, 'process'));
  return rules.every(({ id, status }) => status === 'skip' || (status === 'pass' && isIdle(id)));
}
