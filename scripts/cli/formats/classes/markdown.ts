import { fenced, markdownTable, markdownText } from '../markdown.js';
import type { ClassesReport } from '../../../../properties/classes/report.js';
import {
  detailsOf,
  headlineOf,
  LABELS,
  problemsByLevel,
  titleOf,
  verdictText,
} from '../../../../properties/classes/wording.js';

export function markdownOf(report: ClassesReport): string {
  const rows = report.classes.map(({ name, status, objects, reason, notes }) => [
    markdownText(name),
    status === 'pass' ? status : `**${status}**`,
    String(objects),
    markdownText([reason ?? [], notes].flat().join(' ')),
  ]);
  const problems = problemsByLevel(report, ['fail', 'doubt', 'warn']).flatMap(({ problem, result }) => [
    `### ${LABELS[problem.level]} ${markdownText(headlineOf(problem, result))}`,
    fenced('text', detailsOf(problem).join('\n')),
  ]);
  const table = markdownTable(['class', 'result', 'objects', 'notes'], rows);
  return `${[`## ${markdownText(titleOf(report))}`, markdownText(verdictText(report)), table, ...problems].join('\n\n')}\n`;
}
