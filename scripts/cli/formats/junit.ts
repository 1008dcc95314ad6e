import { worstRulesFirst } from '../../../properties/report/order.js';
import type { Report, RuleReport } from '../../../properties/report/report.js';
import { blockerOf, failsBesideItsRules, whyNotChecked } from '../../../properties/report/rule-status.js';
import { linesBesideRules, problemOf, ruleLines, titleOf } from '../../../properties/report/wording.js';
import { topicOf } from '../../../vectors/rules.js';
import { junitXml, type JunitCase, type JunitResult, type JunitSuite } from './junit-xml.js';
import { coverageOf, verdictOf } from './summary.js';

/** A test for each rule. A failure that doesn't fail the run is a skip, so that CI shows what the exit code says. */
export function junitReport(reports: readonly Report[]): string {
  return junitXml(reports.map(suiteOf));
}

function suiteOf(report: Report): JunitSuite {
  const cases = worstRulesFirst(report.rules, report.problems).map((rule) => caseOf(rule, report));
  const message = verdictOf(report);
  if (report.verdict === 'inconclusive')
    cases.push({ classname: 'run', name: 'could be judged', result: { kind: 'error', message } });
  if (failsBesideItsRules(report)) {
    const details = linesBesideRules(report);
    cases.push({ classname: 'run', name: 'matches the baseline', result: { kind: 'failure', message, details } });
  }
  return { name: titleOf(report), properties: { seed: report.seed, cases: report.cases }, cases };
}

function caseOf(rule: RuleReport, report: Report): JunitCase {
  const test = { classname: topicOf(rule.id).replaceAll('/', '.'), name: rule.id };
  const blocker = blockerOf(rule, report);
  const details = ruleLines(rule, report);
  if (blocker) {
    const result: JunitResult = { kind: 'failure', type: rule.level, message: problemOf(rule, blocker), details };
    return { ...test, result, output: [coverageOf(rule)] };
  }
  const output = [coverageOf(rule), ...details];
  if (rule.status === 'pass') return { ...test, output };
  return { ...test, result: { kind: 'skipped', message: whySkipped(rule) }, output };
}

function whySkipped(rule: RuleReport): string {
  if (rule.status === 'skip') return `not checked: ${whyNotChecked(rule)}`;
  return rule.status === 'known'
    ? `known failure${rule.baseline?.reason ? `: ${rule.baseline.reason}` : ''}`
    : 'fails, and counts only with --strict';
}
