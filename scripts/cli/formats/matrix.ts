import { worstRulesFirst } from '../../../properties/report/order.js';
import type { Report } from '../../../properties/report/report.js';
import { titleOf } from '../../../properties/report/wording.js';
import { ruleRows, type RuleRow } from './coverage.js';

export function failingRows(reports: readonly Report[]): RuleRow[] {
  const failing = ruleRows(reports).filter(({ cells }) => cells.some((cell) => cell?.failure));
  return worstRulesFirst(
    failing,
    reports.flatMap(({ problems }) => problems),
  );
}

/** Titles, numbered where two would be alike. */
export function columnTitles(reports: readonly Report[]): string[] {
  const titles = reports.map(titleOf);
  return titles.map((title, index) =>
    titles.indexOf(title) === titles.lastIndexOf(title) ? title : `${title} (${index + 1})`,
  );
}
