import type { Report, RuleReport } from '../../../properties/runner/report/report.js';
import { whyNotChecked } from '../../../properties/runner/report/verdict.js';
import { failureLines, problemOf, titleOf } from '../../../properties/runner/report/wording.js';
import { printable } from '../../../properties/runner/show/printable.js';
import { paint, STATUS_COLOURS, type TerminalStyle } from './paint.js';
import {
  coverageOf,
  factsOf,
  labelOf,
  nextStepsOf,
  problemsOf,
  settingsOf,
  STATUS_WORDS,
  verdictOf,
  type Problem,
} from './summary.js';

const VERDICT_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'yellow' } as const;

export function terminalReport(report: Report, style: TerminalStyle): string {
  const problems = problemsOf(report, style.verbose);
  const paragraphs = [
    [`Checked ${paint(titleOf(report), 'bold', style)} (${settingsOf(report)})`],
    style.verbose ? report.rules.map((rule) => coverageLine(rule, style)) : [],
    ...problems.filter(({ rule }) => rule.failure).map((problem) => problemLines(problem, style)),
    problems
      .filter(({ rule }) => !rule.failure)
      .map((problem) => `${heading(problem, style)}: ${problemOf(problem.rule, problem.blocker)}`),
    [...factsOf(report), ...style.notes.map(printable)],
    [paint(verdictOf(report), VERDICT_COLOURS[report.verdict], style), ...nextStepsOf(report)],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function heading(problem: Problem, style: TerminalStyle): string {
  const { id, level } = problem.rule;
  return `${paint(labelOf(problem), problem.blocker ? 'red' : 'yellow', style)} ${paint(id, 'bold', style)} (${level})`;
}

function problemLines(problem: Problem, style: TerminalStyle): string[] {
  return [
    heading(problem, style),
    `  rule      ${problemOf(problem.rule, problem.blocker)}`,
    ...failureLines(problem.rule).map((line) => `  ${line}`),
  ];
}

function coverageLine(rule: RuleReport, style: TerminalStyle): string {
  const status = paint(STATUS_WORDS[rule.status].padEnd(11), STATUS_COLOURS[rule.status], style);
  return `${status} ${rule.id.padEnd(44)} ${rule.level.padEnd(6)} ${rule.status === 'skip' ? printable(whyNotChecked(rule)) : coverageOf(rule)}`;
}
