import { printable } from '../../../../properties/show/printable.js';
import { paint, type Colour, type TerminalStyle } from '../paint.js';
import type { ClassesReport, ClassResult } from '../../../../properties/classes/report.js';
import {
  detailsOf,
  headlineOf,
  LABELS,
  problemsByLevel,
  titleOf,
  verdictText,
} from '../../../../properties/classes/wording.js';

const COLOURS: Record<ClassResult['status'], Colour> = { pass: 'green', fail: 'red', 'not checked': 'yellow' };

/** A line for each class, and then the problems, with the failures last, where the eye lands. */
export function terminalText(report: ClassesReport, style: TerminalStyle): string {
  const index = report.classes.flatMap(({ name, status, reason, notes }) => [
    `${paint(status.padEnd(12), COLOURS[status], style)}${printable(name)}`,
    ...[...(reason === undefined ? [] : [reason]), ...notes].map((text) => `${' '.repeat(12)}- ${printable(text)}`),
  ]);
  const problems = problemsByLevel(report, ['warn', 'doubt', 'fail']).flatMap(({ problem, result }) => [
    `${paint(LABELS[problem.level], problem.level === 'fail' ? 'red' : 'yellow', style)} ${headlineOf(problem, result)}`,
    ...detailsOf(problem),
    '',
  ]);
  const verdict = paint(verdictText(report), report.verdict === 'pass' ? 'green' : 'red', style);
  return [paint(titleOf(report), 'bold', style), '', ...index, '', ...problems, verdict, ''].join('\n');
}
