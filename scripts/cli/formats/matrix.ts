import type { Report, RuleReport } from '../../../properties/report/report.js';
import { problemsIn } from '../../../properties/report/older-formats.js';
import { worstRulesFirst } from '../../../properties/report/order.js';
import { titleOf } from '../../../properties/report/wording.js';
import { STATUS_WORDS } from './summary.js';

export interface MatrixRow extends Pick<RuleReport, 'id' | 'level' | 'sentence'> {
  /** One for each report; undefined where a report lacks the rule. */
  readonly cells: readonly (RuleReport | undefined)[];
}

/** Rules down, implementations across. */
export function matrixOf(reports: readonly Report[]): MatrixRow[] {
  const rules = new Map(reports.flatMap((report) => report.rules).map((rule) => [rule.id, rule]));
  return [...rules.values()].map(({ id, level, sentence }) => {
    const cells = reports.map((report) => report.rules.find((rule) => rule.id === id));
    // A rule that only guards data is a `should` in a report where no data is harmed.
    const levels = cells.flatMap((cell) => (cell?.failure ? [cell.level] : []));
    return { id, level: levels.includes('must') ? 'must' : (levels[0] ?? level), sentence, cells };
  });
}

export function failingRows(reports: readonly Report[]): MatrixRow[] {
  const failing = matrixOf(reports).filter(({ cells }) => cells.some((cell) => cell?.failure));
  return worstRulesFirst(failing, reports.flatMap(problemsIn));
}

/** Titles, numbered where two would be alike. */
export function columnTitles(reports: readonly Report[]): string[] {
  const titles = reports.map(titleOf);
  return titles.map((title, index) =>
    titles.indexOf(title) === titles.lastIndexOf(title) ? title : `${title} (${index + 1})`,
  );
}

export function cellWord(cell: RuleReport | undefined): string {
  if (cell?.status === 'fail' && cell.level === 'should') return 'warn';
  return STATUS_WORDS[cell?.status ?? 'skip'];
}
