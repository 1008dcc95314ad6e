import type { Report, RuleReport } from '../../../properties/report/report.js';
import { whyNotChecked } from '../../../properties/report/rule-status.js';
import { counted } from '../../../properties/show/counts.js';
import type { EntryPoint } from '../../../vectors/calls.js';
import { RULES, type Level } from '../../../vectors/rules.js';
import { SOURCE_KINDS, sourceOf, type SourceKind } from '../../../vectors/sources.js';

// How much of the rules a report meets, as every format counts it.

export const RESULTS = ['pass', 'warn', 'fail', 'skip'] as const;

/** A failure that a baseline lists is still a failure here. */
export type RuleResult = (typeof RESULTS)[number];
export type ResultCounts = Readonly<Record<RuleResult, number>>;

export const RESULT_WORDS: Record<RuleResult, string> = {
  pass: 'pass',
  warn: 'warn',
  fail: 'fail',
  skip: 'not checked',
};

export const KIND_TITLES: Record<SourceKind, string> = {
  manual: 'The PHP manual',
  specifications: "MongoDB's specifications",
  extension: "The extension's behaviour",
  other: 'Other rules',
};

/** The result of a rule as a whole, or at one entry point. */
export function resultOf(rule: RuleReport | undefined, entryPoint?: EntryPoint): RuleResult {
  const status = entryPoint === undefined ? rule?.status : rule?.entryPoints?.[entryPoint];
  if (status === 'fail' || status === 'known') return rule?.level === 'must' ? 'fail' : 'warn';
  return status ?? 'skip';
}

export function countsOf(results: readonly RuleResult[]): ResultCounts {
  const count = (wanted: RuleResult): number => results.filter((result) => result === wanted).length;
  return { pass: count('pass'), warn: count('warn'), fail: count('fail'), skip: count('skip') };
}

export function totalOf({ pass, warn, fail, skip }: ResultCounts): number {
  return pass + warn + fail + skip;
}

export interface RuleRow {
  readonly id: string;
  readonly level: Level;
  readonly sentence: string;
  /** One for each report; undefined where a report lacks the rule. */
  readonly cells: readonly (RuleReport | undefined)[];
}

/** The whole catalogue, so that a narrowed run can't seem to meet all of the manual, and any other rule of the reports. */
export function ruleRows(reports: readonly Report[]): RuleRow[] {
  const byId = reports.map(({ rules }) => new Map(rules.map((rule) => [rule.id, rule])));
  const others = reports.flatMap(({ rules }) => rules).filter(({ id }) => !RULES.some((rule) => rule.id === id));
  return [...RULES, ...new Map(others.map((rule) => [rule.id, rule])).values()].map(({ id, level, sentence }) => ({
    ...{ id, level, sentence },
    cells: byId.map((rules) => rules.get(id)),
  }));
}

export function countsIn(rows: readonly RuleRow[], column = 0): ResultCounts {
  return countsOf(rows.map(({ cells }) => resultOf(cells[column])));
}

export function rowsByKind(rows: readonly RuleRow[]): [SourceKind, RuleRow[]][] {
  return SOURCE_KINDS.map((kind): [SourceKind, RuleRow[]] => [
    kind,
    rows.filter(({ id }) => sourceOf(id).kind === kind),
  ]).filter(([, ofKind]) => ofKind.length > 0);
}

export function manualCounts(report: Report): ResultCounts {
  return countsIn(ruleRows([report]).filter(({ id }) => sourceOf(id).kind === 'manual'));
}

/** Such as "96 of 117 rules pass, 1 fails, 20 are not checked". */
export function countsText(counts: ResultCounts): string {
  const { pass, warn, fail, skip } = counts;
  const verb = (count: number, one: string, several: string): string | false =>
    count > 0 && `${count} ${count === 1 ? one : several}`;
  const parts = [
    verb(warn, 'warns', 'warn'),
    verb(fail, 'fails', 'fail'),
    verb(skip, 'is not checked', 'are not checked'),
  ];
  return [`${pass} of ${counted(totalOf(counts), 'rule')} pass`, ...parts.filter(Boolean)].join(', ');
}

/** A line for each kind of source. */
export function totalsBySource(report: Report): string[] {
  return rowsByKind(ruleRows([report])).map(([kind, rows]) => `${KIND_TITLES[kind]}: ${countsText(countsIn(rows))}.`);
}

export function cellWord(cell: RuleReport | undefined): string {
  return cell?.status === 'known' ? 'known' : RESULT_WORDS[resultOf(cell)];
}

export function whyUnchecked(cell: RuleReport | undefined, report: Report): string {
  if (cell) return whyNotChecked(cell);
  return report.only ? '--only left it out' : `version ${report.suite} of the suite did not have it`;
}
