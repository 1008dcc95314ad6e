import type { ClassesReport } from '../../../../properties/classes/report.js';
import { verdictOfClass } from '../../../../properties/classes/verdict.js';
import { fenced, markdownTable, markdownText } from '../markdown.js';
import {
  documentsText,
  goneTexts,
  lackingTexts,
  remarksOf,
  shownProblemsOf,
  testedText,
  titleOf,
  verdictText,
} from './wording.js';

export function markdownOf(report: ClassesReport): string {
  const rows = report.classes.map((result) => [
    markdownText(result.name),
    verdictOfClass(result, report) === 'pass' ? result.status : `**${result.status}**`,
    [String(result.objects), documentsText(result)].filter(Boolean).join(', '),
    testedText(result) ?? '',
    markdownText(remarksOf(result).join(' ')),
  ]);
  const problems = shownProblemsOf(report).flatMap(({ label, headline, details }) => [
    `### ${label} ${markdownText(headline)}`,
    fenced('text', details.join('\n')),
  ]);
  const summary = [verdictText(report), ...report.notes, ...goneTexts(report), ...lackingTexts(report)].map((text) =>
    markdownText(text),
  );
  const table = markdownTable(['class', 'result', 'objects', 'properties tested', 'notes'], rows);
  return `${[`## ${markdownText(titleOf(report))}`, ...summary, table, ...problems].join('\n\n')}\n`;
}
