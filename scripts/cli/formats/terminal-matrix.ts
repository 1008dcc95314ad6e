import type { Report } from '../../../properties/report/report.js';
import { cellWord, columnTitles, failingRows, matrixOf } from './matrix.js';
import { paint, STATUS_COLOURS, type TerminalStyle } from './paint.js';
import { countOf, STATUS_WORDS, verdictOf } from './summary.js';

export function terminalMatrix(reports: readonly Report[], style: TerminalStyle): string {
  const rows = style.verbose ? matrixOf(reports) : failingRows(reports);
  const titles = columnTitles(reports);
  const idWidth = Math.max(17, ...rows.map(({ id }) => id.length));
  const fit = (text: string, column: number): string =>
    text.padEnd(Math.max(STATUS_WORDS.skip.length, titles[column]?.length ?? 0));
  const line = (id: string, level: string, cells: readonly string[]): string =>
    [id.padEnd(idWidth), level.padEnd(6), ...cells].join('  ').trimEnd();
  const totals = (['pass', 'fail', 'known', 'skip'] as const).map((status) =>
    line(
      `rules ${STATUS_WORDS[status]}`,
      '',
      reports.map((report, column) => fit(String(countOf(report, status)), column)),
    ),
  );
  const lines = [
    paint(line('rule', 'level', titles.map(fit)), 'bold', style),
    ...rows.map(({ id, level, cells }) =>
      line(
        id,
        level,
        cells.map((cell, column) => paint(fit(cellWord(cell), column), STATUS_COLOURS[cell?.status ?? 'skip'], style)),
      ),
    ),
    '',
    ...totals,
    '',
    ...reports.map(verdictOf),
    ...(style.verbose ? [] : ['Rules that fail nowhere are left out; --verbose lists them.']),
  ];
  return `${lines.join('\n')}\n`;
}
