import type { Report, RuleReport } from '../../../properties/report/report.js';
import { titleOf } from '../../../properties/report/wording.js';
import { STATUS_WORDS } from './summary.js';

export interface MatrixRow extends Pick<RuleReport, 'id' | 'level' | 'sentence'> {
  /** One for each report; undefined where a report lacks the rule. */
  readonly cells: readonly (RuleReport | undefined)[];
}

/** Rules down, implementations across. */
export function matrixOf(reports: readonly Report[]): MatrixRow[] {
  const rules = new Map(reports.flatMap((report) => report.rules).map((rule) => [rule.id, rule]));
  return [...rules.values()].map(({ id, level, sentence }) => ({
    id,
    level,
    sentence,
    cells: reports.map((report) => report.rules.find((rule) => rule.id === id)),
  }));
}

export function failingRows(reports: readonly Report[]): MatrixRow[] {
  return matrixOf(reports)
    .filter(({ cells }) => cells.some((cell) => cell?.failure))
    .sort((a, b) => Number(a.level === 'should') - Number(b.level === 'should'));
}

/** Titles, numbered where two would be alike. */
export function columnTitles(reports: readonly Report[]): string[] {
  const titles = reports.map(titleOf);
  return titles.map((title, index) =>
    titles.indexOf(title) === titles.lastIndexOf(title) ? title : `${title} (${index + 1})`,
  );
}

export function cellWord(cell: RuleReport | undefined): string {
  return STATUS_WORDS[cell?.status ?? 'skip'];
}
