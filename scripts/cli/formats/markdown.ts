import type { Report, RuleReport } from '../../../properties/report/report.js';
import { whyNotChecked } from '../../../properties/report/rule-status.js';
import { levelOfRule, linesOf, titleOf } from '../../../properties/report/wording.js';
import { printable } from '../../../properties/show/printable.js';
import { cellWord, countsIn, KIND_TITLES, resultOf, rowsByKind, ruleRows, totalsBySource } from './coverage.js';
import { columnTitles, failingRows } from './matrix.js';
import { indexOf, noticesOf, overviewOf, type Notice } from './notices.js';
import { coverageOf, coverageRows, factsOf, nextStepsOf, settingsOf, verdictOf } from './summary.js';

/** Longer ones would crowd a job summary, which GitHub caps at 1 MiB. */
const MAX_SCRIPT_LENGTH = 8000;

const CELLS = { pass: 'pass', warn: 'warn', fail: '**fail**', skip: '–' };

export function markdownReport(reports: readonly Report[]): string {
  const matrix = reports.length > 1 ? ['## Implementations side by side', markdownMatrix(reports)] : [];
  return `${[...matrix, ...reports.flatMap(section)].join('\n\n')}\n`;
}

/** The rules that fail anywhere, and the totals. */
export function markdownMatrix(reports: readonly Report[]): string {
  const rows = failingRows(reports).map(({ id, level, cells }) => [
    `\`${id}\``,
    level,
    ...cells.map((cell) => (resultOf(cell) === 'fail' ? `**${cellWord(cell)}**` : cellWord(cell))),
  ]);
  const all = ruleRows(reports);
  const totals = reports.map((_, column) => {
    const { pass, fail, warn, skip } = countsIn(all, column);
    return [pass, fail, warn, skip].join(' / ');
  });
  const bySource = rowsByKind(all).map(([kind, own]) => [
    `${KIND_TITLES[kind]}: rules that pass`,
    '',
    ...reports.map((_, column) => `${countsIn(own, column).pass} of ${own.length}`),
  ]);
  return markdownTable(
    ['rule', 'level', ...columnTitles(reports).map(markdownText)],
    [...rows, ['rules that pass / fail / warn / are not checked', '', ...totals], ...bySource],
  );
}

function section(report: Report): string[] {
  const overview = overviewOf(report);
  const notices = noticesOf(report);
  const index = indexOf(notices).flatMap(({ heading, lines }) => [
    ...(heading ? [markdownText(heading)] : []),
    markdownTable(
      ['', 'result', 'rule', 'what goes wrong'],
      lines.map(({ number, notice, input, symptom }) => [
        `${number}`,
        notice.label,
        `\`${notice.id}\``,
        markdownText(`${input} ${symptom}`),
      ]),
    ),
  ]);
  const known = report.rules.filter(({ status }) => status === 'known');
  const coverage = report.rules.map((rule) => [
    `\`${rule.id}\``,
    levelOfRule(rule.id, rule.level),
    cellWord(rule),
    rule.status === 'skip' ? markdownText(whyNotChecked(rule)) : coverageOf(rule),
  ]);
  return [
    `## ${markdownText(titleOf(report))}`,
    `**${markdownText(verdictOf(report))}**`,
    bullets(totalsBySource(report)),
    ...(overview ? [markdownText(overview.sentence), bullets(overview.harms)] : []),
    ...index,
    bullets([`Settings: ${settingsOf(report)}.`, ...factsOf(report), ...nextStepsOf(report)]),
    ...notices.flatMap(problemSection),
    ...entryPointSection(report),
    ...(report.coverage
      ? [
          '### Lines of the implementation',
          markdownTable(
            ['file', 'lines run', 'never run'],
            coverageRows(report).map((row) => row.map(markdownText)),
          ),
        ]
      : []),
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

function bullets(lines: readonly string[]): string {
  return lines.map((line) => `- ${markdownText(line)}`).join('\n');
}

function entryPointSection({ rules, entryPoints = [] }: Report): string[] {
  if (entryPoints.length < 2 || rules.length === 0) return [];
  const table = (shown: readonly RuleReport[]): string =>
    markdownTable(
      ['rule', ...entryPoints],
      shown.map((rule) => [`\`${rule.id}\``, ...entryPoints.map((name) => CELLS[resultOf(rule, name)])]),
    );
  const failing = rules.filter(({ failure }) => failure);
  return [
    '### Rules by entry point',
    ...(failing.length > 0 ? [table(failing)] : []),
    folded('All rules by entry point', table(rules)),
  ];
}

function problemSection({ label, id, level, sentence, facts, problem }: Notice): string[] {
  const script = problem?.failure.script;
  return [
    `### ${label} \`${id}\` (${level})`,
    markdownText(sentence),
    ...(problem ? [fenced('text', linesOf(facts).join('\n'))] : []),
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

export function fenced(language: string, code: string): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}${language}\n${code.split('\n').map(printable).join('\n')}\n${fence}`;
}

function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}
