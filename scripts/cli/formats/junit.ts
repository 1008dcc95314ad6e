import { worstRulesFirst } from '../../../properties/report/order.js';
import type { Report, RuleReport } from '../../../properties/report/report.js';
import { blockerOf, failsBesideItsRules, whyNotChecked } from '../../../properties/report/rule-status.js';
import { linesBesideRules, problemOf, ruleLines, titleOf } from '../../../properties/report/wording.js';
import { topicOf } from '../../../vectors/rules.js';
import { markup, type Markup } from './markup.js';
import { coverageOf, verdictOf } from './summary.js';

/** A test for each rule. A failure that doesn't fail the run is a skip, so that CI shows what the exit code says. A report holds no times, and readers need the attribute, so each is 0. */
export function junitReport(reports: readonly Report[]): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="php-bson-conformance" time="0">
${reports.map(testSuite)}</testsuites>
`.source;
}

function testSuite(report: Report): Markup {
  const beside = Number(failsBesideItsRules(report));
  const failures = report.rules.filter((rule) => blockerOf(rule, report)).length + beside;
  const skipped = report.rules.filter((rule) => rule.status !== 'pass' && !blockerOf(rule, report)).length;
  const errors = Number(report.verdict === 'inconclusive');
  const noVerdict = markup`    <testcase classname="run" name="could be judged" time="0"><error message="${verdictOf(report)}"/></testcase>\n`;
  const besideRules = markup`    <testcase classname="run" name="matches the baseline" time="0"><failure message="${verdictOf(report)}">${linesBesideRules(report).join('\n')}</failure></testcase>\n`;
  return markup`  <testsuite name="${titleOf(report)}" tests="${report.rules.length + errors + beside}" failures="${failures}" errors="${errors}" skipped="${skipped}" time="0">
    <properties><property name="seed" value="${report.seed}"/><property name="cases" value="${report.cases}"/></properties>
${worstRulesFirst(report.rules, report.problems).map((rule) => testCase(rule, report))}${errors > 0 && noVerdict}${beside > 0 && besideRules}  </testsuite>
`;
}

function testCase(rule: RuleReport, report: Report): Markup {
  const blocker = blockerOf(rule, report);
  const details = ruleLines(rule, report).join('\n');
  const result = blocker
    ? markup`<failure type="${rule.level}" message="${problemOf(rule, blocker)}">${details}</failure>`
    : rule.status !== 'pass' && markup`<skipped message="${whySkipped(rule)}"/>`;
  const output = [coverageOf(rule), !blocker && details].filter(Boolean).join('\n');
  return markup`    <testcase classname="${topicOf(rule.id).replaceAll('/', '.')}" name="${rule.id}" time="0">${result}<system-out>${output}</system-out></testcase>\n`;
}

function whySkipped(rule: RuleReport): string {
  if (rule.status === 'skip') return `not checked: ${whyNotChecked(rule)}`;
  return rule.status === 'known'
    ? `known failure${rule.baseline?.reason ? `: ${rule.baseline.reason}` : ''}`
    : 'fails, and counts only with --strict';
}
