import type { Report } from '../../../properties/report/report.js';
import { cellWord, countsIn, KIND_TITLES, RESULT_WORDS, resultOf, RESULTS, rowsByKind, ruleRows } from './coverage.js';
import { columnTitles, failingRows } from './matrix.js';
import { paint, RESULT_COLOURS, type TerminalStyle } from './paint.js';
import { verdictOf } from './summary.js';

export function terminalMatrix(reports: readonly Report[], style: TerminalStyle): string {
  const all = ruleRows(reports);
  const rows = style.verbose ? all : failingRows(reports);
  const titles = columnTitles(reports);
  const idWidth = Math.max(KIND_TITLES.extension.length, ...rows.map(({ id }) => id.length));
  const fit = (text: string, column: number): string =>
    text.padEnd(Math.max(RESULT_WORDS.skip.length, titles[column]?.length ?? 0));
  const line = (id: string, level: string, cells: readonly string[]): string =>
    [id.padEnd(idWidth), level.padEnd(6), ...cells].join('  ').trimEnd();
  const figures = (name: string, figureOf: (column: number) => string | number): string =>
    line(
      name,
      '',
      titles.map((_, column) => fit(String(figureOf(column)), column)),
    );
  const totals = [
    ...RESULTS.map((result) => figures(`rules ${RESULT_WORDS[result]}`, (column) => countsIn(all, column)[result])),
    '',
    ...rowsByKind(all).map(([kind, own]) =>
      figures(KIND_TITLES[kind], (column) => `${countsIn(own, column).pass} of ${own.length}`),
    ),
  ];
  const lines = [
    paint(line('rule', 'level', titles.map(fit)), 'bold', style),
    ...rows.map(({ id, level, cells }) =>
      line(
        id,
        level,
        cells.map((cell, column) => paint(fit(cellWord(cell), column), RESULT_COLOURS[resultOf(cell)], style)),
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
