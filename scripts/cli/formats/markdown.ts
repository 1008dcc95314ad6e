import type { Report } from '../../../properties/runner/report/report.js';
import { whyNotChecked } from '../../../properties/runner/report/verdict.js';
import { failureLines, problemOf, titleOf } from '../../../properties/runner/report/wording.js';
import { printable } from '../../../properties/runner/show/printable.js';
import { cellWord, columnTitles, failingRows } from './matrix.js';
import {
  countOf,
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

/** Longer ones would crowd a job summary, which GitHub caps at 1 MiB. */
const MAX_SCRIPT_LENGTH = 8000;

export function markdownReport(reports: readonly Report[]): string {
  const matrix = reports.length > 1 ? ['## Implementations side by side', markdownMatrix(reports)] : [];
  return `${[...matrix, ...reports.flatMap(section)].join('\n\n')}\n`;
}

/** The rules that fail anywhere, and the totals. */
export function markdownMatrix(reports: readonly Report[]): string {
  const rows = failingRows(reports).map(({ id, level, cells }) => [
    `\`${id}\``,
    level,
    ...cells.map((cell) => (cell?.failure ? `**${cellWord(cell)}**` : cellWord(cell))),
  ]);
  const totals = reports.map(
    (report) =>
      `${countOf(report, 'pass')} / ${countOf(report, 'fail') + countOf(report, 'known')} / ${countOf(report, 'skip')}`,
  );
  return markdownTable(
    ['rule', 'level', ...columnTitles(reports).map(markdownText)],
    [...rows, ['rules that pass / fail / are not checked', '', ...totals]],
  );
}

function section(report: Report): string[] {
  const known = report.rules.filter(({ status }) => status === 'known');
  const coverage = report.rules.map((rule) => [
    `\`${rule.id}\``,
    rule.level,
    STATUS_WORDS[rule.status],
    rule.status === 'skip' ? markdownText(whyNotChecked(rule)) : coverageOf(rule),
  ]);
  return [
    `## ${markdownText(titleOf(report))}`,
    `**${markdownText(verdictOf(report))}**`,
    [`Settings: ${settingsOf(report)}.`, ...factsOf(report), ...nextStepsOf(report)]
      .map((line) => `- ${markdownText(line)}`)
      .join('\n'),
    ...problemsOf(report).flatMap(problemSection),
    ...(known.length > 0
      ? [
          folded(
            'Known failures',
            markdownTable(
              ['rule', 'reason'],
              known.map(({ id, baseline }) => [`\`${id}\``, markdownText(baseline?.reason ?? '')]),
            ),
          ),
        ]
      : []),
    folded('Rule coverage', markdownTable(['rule', 'level', 'result', 'cases'], coverage)),
  ];
}

function problemSection(problem: Problem): string[] {
  const { rule, blocker } = problem;
  const script = rule.failure?.script;
  return [
    `### ${labelOf(problem)} \`${rule.id}\` (${rule.level})`,
    markdownText(problemOf(rule, blocker)),
    ...(rule.failure ? [fenced('text', failureLines(rule).join('\n'))] : []),
    ...(script && script.length < MAX_SCRIPT_LENGTH
      ? [folded('PHP script that shows it', fenced('php', script.trimEnd()))]
      : []),
  ];
}

/** Text that no Markdown or HTML can come of, and no link or mention either. */
export function markdownText(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~#$!@]|:(?=\S)|(?<=www)\./g, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/>/g, '&gt;');
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function fenced(language: string, code: string): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}${language}\n${code.split('\n').map(printable).join('\n')}\n${fence}`;
}

function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}
