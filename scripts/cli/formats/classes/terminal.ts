import type { ClassesReport } from '../../../../properties/classes/report.js';
import type { ClassStatus } from '../../../../properties/classes/verdict.js';
import { printable } from '../../../../properties/show/printable.js';
import { paint, type Colour, type TerminalStyle } from '../paint.js';
import {
  addedTexts,
  documentsText,
  goneTexts,
  lackingTexts,
  remarksOf,
  shownProblemsOf,
  testedText,
  titleOf,
  verdictText,
} from './wording.js';

const COLOURS: Record<ClassStatus, Colour> = { pass: 'green', fail: 'red', 'not checked': 'yellow' };

/** A line for each class, and then the problems, with the failures last, where the eye lands. */
export function terminalText(report: ClassesReport, style: TerminalStyle): string {
  const index = report.classes.flatMap((result) => [
    `${paint(result.status.padEnd(12), COLOURS[result.status], style)}${printable(result.name)}` +
      inBrackets(testedText(result) && `${testedText(result)} properties tested`, documentsText(result)),
    ...remarksOf(result).map((text) => `${' '.repeat(12)}- ${printable(text)}`),
  ]);
  const problems = shownProblemsOf(report)
    .sort((a, b) => Number(a.failsRun) - Number(b.failsRun))
    .flatMap(({ label, failsRun, headline, details }) => [
      `${paint(label, failsRun ? 'red' : 'yellow', style)} ${headline}`,
      ...details,
      '',
    ]);
  const ofSamples = [...addedTexts(report), ...lackingTexts(report)];
  return [
    ...[paint(titleOf(report), 'bold', style), ...report.notes.map(printable), '', ...index, ''],
    ...[
      ...(ofSamples.length > 0 ? [...ofSamples, ''] : []),
      ...problems,
      ...goneTexts(report),
      ...style.notes.map(printable),
    ],
    paint(verdictText(report), report.verdict === 'pass' ? 'green' : 'red', style),
    '',
  ].join('\n');
}

function inBrackets(...texts: (string | undefined)[]): string {
  return texts.some(Boolean) ? ` (${texts.filter(Boolean).join(', ')})` : '';
}
