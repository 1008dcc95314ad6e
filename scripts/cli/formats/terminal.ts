import type { Report, RuleReport } from '../../../properties/report/report.js';
import { whyNotChecked } from '../../../properties/report/rule-status.js';
import { levelOfRule, linesOf, titleOf } from '../../../properties/report/wording.js';
import { abridged, printable } from '../../../properties/show/printable.js';
import { cellWord, resultOf, totalsBySource } from './coverage.js';
import { errorOutputOf, indexOf, noticesOf, overviewOf, type Notice } from './notices.js';
import { paint, RESULT_COLOURS, type TerminalStyle } from './paint.js';
import { coverageOf, coverageRows, factsOf, nextStepsOf, settingsOf, verdictOf } from './summary.js';

const SHOWN_IN_FULL = 10;
const MAX_RANGES_LENGTH = 120;
const VERDICT_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'yellow' } as const;

export function terminalReport(report: Report, style: TerminalStyle): string {
  const notices = noticesOf(report, style.verbose);
  const problems = notices.filter(({ problem }) => problem);
  const shown = style.verbose ? problems : problems.slice(0, SHOWN_IN_FULL);
  const overview = overviewOf(report);
  const paragraphs = [
    [`Checked ${paint(titleOf(report), 'bold', style)} (${settingsOf(report)})`],
    overview ? [overview.sentence, ...overview.harms.map((harm) => `  - ${harm}`)] : [],
    ...indexOf(notices).map(({ heading: title, lines }) => [
      ...(title ? [title] : []),
      ...lines.map(
        ({ number, notice, input, symptom }) =>
          `${String(number).padStart(3)}. ${nameOf(notice, style)}: ${input} ${symptom}`,
      ),
    ]),
    ...shown.map((notice) => problemLines(notice, style)),
    shown.length < problems.length ? [`--verbose shows the other ${problems.length - shown.length} in full too.`] : [],
    style.verbose ? report.rules.map((rule) => coverageLine(rule, style)) : [],
    notices.filter(({ problem }) => !problem).map((notice) => `${heading(notice, style)}: ${notice.sentence}`),
    lineCoverage(report, style),
    [...factsOf(report), ...style.notes.map(printable)],
    totalsBySource(report),
    [...nextStepsOf(report), paint(verdictOf(report), VERDICT_COLOURS[report.verdict], style)],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function nameOf({ id, label, blocker }: Notice, style: TerminalStyle): string {
  return `${paint(label, blocker ? 'red' : 'yellow', style)} ${paint(id, 'bold', style)}`;
}

function heading(notice: Notice, style: TerminalStyle): string {
  return `${nameOf(notice, style)} (${notice.level})`;
}

function problemLines(notice: Notice, style: TerminalStyle): string[] {
  // The bar keeps a CI runner from taking a line for a command.
  const stderr = (style.verbose ? errorOutputOf(notice) : []).map(
    (line, index) => [index === 0 ? 'stderr' : '', `| ${line}`] as const,
  );
  return [
    heading(notice, style),
    ...linesOf([['rule', notice.sentence], ...notice.facts, ...stderr]).map((line) => `  ${line}`),
  ];
}

function lineCoverage(report: Report, { verbose }: TerminalStyle): string[] {
  const rows = coverageRows(report);
  const width = Math.max(4, ...rows.map(([file]) => file.length));
  const all: (readonly [string, string, string])[] =
    rows.length > 0 ? [['file', 'lines run', 'never run'], ...rows] : [];
  return all.map(([file, share, missed]) =>
    `${file.padEnd(width)}  ${share.padEnd(14)}  ${verbose ? missed : abridged(missed, MAX_RANGES_LENGTH)}`.trimEnd(),
  );
}

function coverageLine(rule: RuleReport, style: TerminalStyle): string {
  const status = paint(cellWord(rule).padEnd(11), RESULT_COLOURS[resultOf(rule)], style);
  return `${status} ${rule.id.padEnd(44)} ${levelOfRule(rule.id, rule.level).padEnd(6)} ${rule.status === 'skip' ? printable(whyNotChecked(rule)) : coverageOf(rule)}`;
}
