import type { Report, RuleReport, Status, Verdict } from './report.js';

/** Why a rule fails the run. */
export type Blocker = 'failure' | 'fixed' | 'newly skipped';

/** Works out each status and the verdict from the counts, the failures and the baseline's notes. */
export function concluded(report: Report): Report {
  const rules = report.rules.map((rule) => ({ ...rule, cases: rule.vectors + rule.generated, status: statusOf(rule) }));
  // Through JSON, so that a report equals its saved form.
  return JSON.parse(JSON.stringify({ ...report, rules, verdict: verdictOf({ ...report, rules }) })) as Report;
}

function statusOf({ failure, maskedBy, baseline, passed }: RuleReport): Status {
  if (failure) return baseline?.reason !== undefined && !baseline.newVectors ? 'known' : 'fail';
  return passed > 0 && !maskedBy ? 'pass' : 'skip';
}

export function blockerOf(
  { status, level, baseline }: RuleReport,
  { strict, stoppedEarly }: Report,
): Blocker | undefined {
  if (status === 'fail' && (level === 'must' || strict)) return 'failure';
  if (status === 'pass' && baseline?.reason !== undefined && !stoppedEarly) return 'fixed';
  return baseline?.newlySkipped ? 'newly skipped' : undefined;
}

function verdictOf(report: Report): Verdict {
  if (report.rules.some((rule) => blockerOf(rule, report))) return 'fail';
  const isIncomplete = report.stoppedEarly !== undefined || report.missingShards !== undefined;
  return isIncomplete || report.rules.every(({ status }) => status === 'skip') ? 'inconclusive' : 'pass';
}

export function whyNotChecked({ missingFeatures, maskedBy, skipped, cases }: RuleReport): string {
  if (missingFeatures) return `needs ${missingFeatures.join(', ')}`;
  if (maskedBy) return `cannot be judged apart from ${maskedBy}`;
  if (cases > 0) return 'every case of it meets a failing rule';
  return skipped > 0 ? 'the adapter skipped its cases' : 'no case exercised it';
}
