import type { Report } from '../../../properties/report/report.js';
import { linesOf } from '../../../properties/report/wording.js';
import { noticesOf } from './notices.js';
import { verdictOf } from './summary.js';

const SHOWN_BY_GITHUB = 10;

/** GitHub Actions workflow commands: an error for what fails the run, a warning for the rest. */
export function annotations(report: Report): string {
  const commands = ['error', 'warning'].flatMap((severity) => {
    const notices = noticesOf(report).filter(({ blocker }) => (blocker !== undefined) === (severity === 'error'));
    const shown = notices.length > SHOWN_BY_GITHUB ? notices.slice(0, SHOWN_BY_GITHUB - 1) : notices;
    const rest = notices.slice(shown.length).map(({ id }) => id);
    const more = `GitHub shows ${SHOWN_BY_GITHUB} annotations of a level. The log has these too: ${rest.join(', ')}`;
    return [
      ...shown.map(({ id, level, sentence, facts }) =>
        command(severity, `${id} (${level})`, [sentence, ...linesOf(facts)].join('\n')),
      ),
      ...(rest.length > 0 ? [command(severity, `${rest.length} more`, more)] : []),
    ];
  });
  if (report.verdict === 'inconclusive') commands.push(command('error', 'No verdict', verdictOf(report)));
  return commands.join('');
}

function command(severity: string, title: string, message: string): string {
  return `::${severity} title=${title.replace(/[%\r\n:,]/g, encodeURIComponent)}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
