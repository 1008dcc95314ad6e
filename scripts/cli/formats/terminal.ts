import type { Report, RuleReport } from '../../../properties/report/report.js';
import { whyNotChecked } from '../../../properties/report/verdict.js';
import { linesOf, titleOf } from '../../../properties/report/wording.js';
import { printable } from '../../../properties/show/printable.js';
import { paint, STATUS_COLOURS, type TerminalStyle } from './paint.js';
import {
  coverageOf,
  factsOf,
  coverageRows,
  nextStepsOf,
  noticesOf,
  settingsOf,
  STATUS_WORDS,
  verdictOf,
  type Notice,
} from './summary.js';

const VERDICT_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'yellow' } as const;

export function terminalReport(report: Report, style: TerminalStyle): string {
  const notices = noticesOf(report, style.verbose);
  const paragraphs = [
    [`Checked ${paint(titleOf(report), 'bold', style)} (${settingsOf(report)})`],
    style.verbose ? report.rules.map((rule) => coverageLine(rule, style)) : [],
    ...notices.filter(({ problem }) => problem).map((notice) => problemLines(notice, style)),
    notices.filter(({ problem }) => !problem).map((notice) => `${heading(notice, style)}: ${notice.sentence}`),
    lineCoverage(report),
    [...factsOf(report), ...style.notes.map(printable)],
    [...nextStepsOf(report), paint(verdictOf(report), VERDICT_COLOURS[report.verdict], style)],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function heading({ id, level, label, blocker }: Notice, style: TerminalStyle): string {
  return `${paint(label, blocker ? 'red' : 'yellow', style)} ${paint(id, 'bold', style)} (${level})`;
}

function problemLines(notice: Notice, style: TerminalStyle): string[] {
  return [heading(notice, style), ...linesOf([['rule', notice.sentence], ...notice.facts]).map((line) => `  ${line}`)];
}

function lineCoverage(report: Report): string[] {
  const rows = coverageRows(report);
  const width = Math.max(4, ...rows.map(([file]) => file.length));
  const all: (readonly [string, string, string])[] =
    rows.length > 0 ? [['file', 'lines run', 'never reached'], ...rows] : [];
  return all.map(([file, share, missed]) => `${file.padEnd(width)}  ${share.padEnd(14)}  ${missed}`.trimEnd());
}

function coverageLine(rule: RuleReport, style: TerminalStyle): string {
  const status = paint(STATUS_WORDS[rule.status].padEnd(11), STATUS_COLOURS[rule.status], style);
  return `${status} ${rule.id.padEnd(44)} ${rule.level.padEnd(6)} ${rule.status === 'skip' ? printable(whyNotChecked(rule)) : coverageOf(rule)}`;
}
