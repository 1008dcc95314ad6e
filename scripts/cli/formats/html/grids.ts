import type { Report } from '../../../../properties/report/report.js';
import { byTopic } from '../../../../vectors/rules.js';
import { countsIn, countsOf, resultOf, ruleRows, type ResultCounts, type RuleRow } from '../coverage.js';
import { markup, type Content, type Markup } from '../markup.js';
import { gridCell, LEGEND } from './cells.js';

interface Column {
  readonly title: string;
  readonly countsOf: (rows: readonly RuleRow[]) => ResultCounts;
}

/** Topics against the kinds of call, for an implementation that has several. */
export function callGrid(report: Report): Content {
  const columns = (report.entryPoints ?? []).map((title): Column => ({
    title,
    countsOf: (rows) => countsOf(rows.map(({ cells: [cell] }) => resultOf(cell, title))),
  }));
  if (columns.length < 2) return false;
  const rows = ruleRows([report]);
  const failing = rows.filter(({ cells: [cell] }) => cell?.failure).map((row): Group => [row.id, [row]]);
  return [
    topicGrid(rows, columns),
    failing.length > 0 &&
      markup`<details><summary>Each rule that fails, by call</summary>${grid('rule', failing, columns)}</details>`,
  ];
}

/** Topics against implementations, which may be one. */
export function implementationGrid(reports: readonly Report[], titles: readonly string[]): Content {
  const columns = titles.map((title, column): Column => ({ title, countsOf: (rows) => countsIn(rows, column) }));
  return topicGrid(ruleRows(reports), columns);
}

type Group = readonly [name: string, rows: readonly RuleRow[]];

function topicGrid(rows: readonly RuleRow[], columns: readonly Column[]): Content {
  return [LEGEND, grid('topic', [['all topics', rows], ...byTopic(rows)], columns)];
}

function grid(corner: string, groups: readonly Group[], columns: readonly Column[]): Markup {
  const body = groups.map(
    ([name, rows]) =>
      markup`<tr><th scope="row">${name}</th>${columns.map((column) => gridCell(column.countsOf(rows)))}</tr>\n`,
  );
  return markup`<div class="wide" tabindex="0"><table class="grid by-${corner}"><thead><tr><th>${corner}</th>${columns.map(({ title }) => markup`<th>${title}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}
