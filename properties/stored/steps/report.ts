import type { Results } from '../../gate/results.js';
import type { Changes } from '../../gate/verdict.js';
import type { BaselineNote, ProblemReport, Report, RuleReport } from '../../report/report.js';
import { needsEarlierRequests, withoutCrashes, type AnyProblem } from './baseline.js';

// The step from format 1 of a report to format 2. Format 1 gained fields with each release up to 0.5.

export interface ReportOfFormat1 extends Omit<Report, 'problems' | 'otherProblems' | 'rules' | 'changes' | 'results'> {
  readonly problems?: readonly ProblemOfFormat1[];
  readonly otherProblems?: readonly ProblemOfFormat1[];
  readonly rules: readonly RuleOfFormat1[];
  readonly changes?: Pick<Changes, 'nowRight' | 'nowSkipped' | 'lost'>;
  readonly results?: Results & { readonly skipsDependOnOrder?: boolean };
}

interface ProblemOfFormat1 extends Omit<ProblemReport, 'stored' | 'baseline' | 'failsRun'> {
  readonly stored?: readonly AnyProblem[];
  /** `newer`: its gate let it pass, because a release after the baseline's added its cases. */
  readonly baseline?: { readonly status: 'known' | 'newer' | 'new'; readonly cases?: readonly string[] };
  readonly failsRun?: boolean;
}

interface RuleOfFormat1 extends RuleReport {
  readonly baseline?: BaselineNote & { readonly excuse?: 'upgrade' | 'should' };
}

export function toFormat2({ results, ...report }: ReportOfFormat1): Report {
  const { rules, strict, changes, problems = rules.flatMap(problemOfRule), otherProblems } = report;
  const blocking = rules.filter(
    ({ status, level, baseline }) => status === 'fail' && !baseline?.excuse && (level === 'must' || strict),
  );
  const converted = ({ stored: [stored] = [], baseline, ...problem }: ProblemOfFormat1): ProblemReport => {
    const counts = (baseline?.status ?? 'new') === 'new' && (problem.level === 'must' || strict);
    return {
      ...problem,
      stored: results && stored && withoutCrashes(stored),
      baseline: baseline && { ...baseline, status: baseline.status === 'new' ? 'new' : 'known' },
      failsRun: problem.failsRun ?? (counts && blocking.some(({ id }) => Object.hasOwn(problem.breaks, id))),
    };
  };
  const dependsOnOrder = [...problems, ...(otherProblems ?? [])].some(({ stored }) =>
    stored?.some(needsEarlierRequests),
  );
  return {
    ...report,
    format: 2,
    problems: problems.map(converted),
    otherProblems: otherProblems?.map(converted),
    rules: rules.map(convertedRule),
    changes: changes && { nowWrong: [], failOtherwise: [], notSent: [], ...changes },
    results: results && { ...results, dependsOnOrder: results.skipsDependOnOrder ?? (dependsOnOrder || undefined) },
  };
}

/** Release 0.1 had no problems, only a failure for each rule. */
function problemOfRule({ id, level, failure, status, baseline }: RuleOfFormat1): ProblemOfFormat1[] {
  if (!failure) return [];
  const cases = failure.failingVectors.map((vector) => ({ id: vector }));
  const note =
    status === 'known' ? { status } : baseline?.newVectors && { status: 'new' as const, cases: baseline.newVectors };
  return [{ rule: id, level, needs: [id], breaks: { [id]: [] }, cases, failure, baseline: note }];
}

function convertedRule(rule: RuleOfFormat1): RuleReport {
  if (rule.baseline?.excuse !== 'upgrade') return rule;
  return { ...rule, status: 'known', baseline: { reason: 'Only cases that were newer than the baseline show it.' } };
}
