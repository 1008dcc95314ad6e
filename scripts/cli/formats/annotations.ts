import type { Report } from '../../../properties/runner/report/report.js';
import { failureLines, problemOf } from '../../../properties/runner/report/wording.js';
import { problemsOf, verdictOf } from './summary.js';

/** GitHub Actions workflow commands: an error for what fails the run, a warning for the rest. */
export function annotations(report: Report): string {
  const commands = problemsOf(report).map(({ rule, blocker }) =>
    command(
      blocker ? 'error' : 'warning',
      `${rule.id} (${rule.level})`,
      [problemOf(rule, blocker), ...failureLines(rule)].join('\n'),
    ),
  );
  if (report.verdict === 'inconclusive') commands.push(command('error', 'No verdict', verdictOf(report)));
  return commands.join('');
}

function command(severity: string, title: string, message: string): string {
  return `::${severity} title=${title.replace(/[%\r\n:,]/g, encodeURIComponent)}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
