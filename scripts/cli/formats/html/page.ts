import type { Report } from '../../../../properties/report/report.js';
import { counted } from '../../../../properties/show/counts.js';
import { printable } from '../../../../properties/show/printable.js';
import { KIND_TITLES, rowsByKind, ruleRows } from '../coverage.js';
import { Markup, markup, type Content } from '../markup.js';
import { columnTitles, failingRows } from '../matrix.js';
import { indexOf, noticesOf, overviewOf, type IndexLine, type Notice } from '../notices.js';
import { coverageRows } from '../summary.js';
import { callGrid, implementationGrid } from './grids.js';
import { overviewCard, whatIsMissing } from './overview.js';
import { anchorOf, problemCard } from './problem-card.js';
import { rulesTable, sectionsOf } from './sections.js';
import { STYLE } from './style.js';

const FIRST_PROBLEMS = 3;

const INTRODUCTIONS = {
  manual:
    'These are the sections of its page "Persisting Data", and its pages of the BSON classes. Open one to see each rule with an example.',
  specifications: 'The manual takes BSON itself for granted.',
  extension: 'Where the manual and the specifications are silent, these rules follow ext-mongodb.',
  other: '',
};

/** One page with no script and nothing to fetch. A report holds no time, so the date is that of the page. */
export function htmlReport(reports: readonly Report[], date = new Date()): string {
  const titles = columnTitles(reports);
  const columns = { reports, titles };
  const [single] = reports.length === 1 ? reports : [];
  const versions = [...new Set(reports.map(({ suite }) => printable(suite)))].join(' and ');
  const sources = rowsByKind(ruleRows(reports)).map(
    ([kind, rows]) =>
      markup`<h2 id="${kind}">${KIND_TITLES[kind]}</h2><p class="soft">${INTRODUCTIONS[kind]}</p>${sectionsOf(kind, rows, columns)}`,
  );
  const failing = failingRows(reports);
  const byCall = single && callGrid(single);
  const notices = reports.map((report) => noticesOf(report, true));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>PHP BSON conformance: ${titles.join(', ')}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<h1>${single ? titles[0] : `${titles.length} implementations`}, against PHP's rules for BSON</h1>
<p class="soft">Checked by php-bson-conformance ${versions}. This report was written on <time>${date.toISOString().slice(0, 10)}</time>.</p>
${reports.map((report, column) => overviewCard(report, single ? undefined : titles[column]))}
${single && whereToBegin(single, notices.flat())}
${sources}
<h2 id="grid">${byCall ? 'Topics by kind of call' : 'Topics'}</h2>
${byCall || implementationGrid(reports, titles)}
${!single && failing.length > 0 && markup`<details><summary>The ${counted(failing.length, 'rule')} that some of them break</summary>${rulesTable(failing, columns)}</details>`}
${reports.map((report, column) => details(report, notices[column] as Notice[], column, titles[column] as string, !single))}
</main>
</body>
</html>
`.source;
}

function anchorIn(notices: readonly Notice[], notice: Notice, column: number): string {
  const place = notices.filter(({ id }) => id === notice.id).indexOf(notice);
  return anchorOf(notice.id, column) + (place > 0 ? `-${place + 1}` : '');
}

function indexItem({ number, notice, input, symptom }: IndexLine, anchor: string): Markup {
  return markup`<li value="${number}"><span class="status ${notice.blocker ? 'fail' : 'warn'}">${notice.label}</span> <a href="#${anchor}">${notice.id}</a><br><code>${input}</code> <b>${symptom}</b></li>`;
}

function whereToBegin(report: Report, notices: readonly Notice[]): Content {
  const lines = indexOf(notices, 1).flatMap((group) => group.lines);
  const first = lines.slice(0, FIRST_PROBLEMS).map((line) => indexItem(line, anchorIn(notices, line.notice, 0)));
  const more = lines.length > first.length && markup`<p><a href="#problems-1">All ${lines.length} problems</a></p>`;
  const parts = [first.length > 0 && markup`<ol class="index">${first}</ol>${more}`, whatIsMissing(report)];
  return parts.some(Boolean) && markup`<h2>Where to begin</h2>${parts}`;
}

/** The problems of one report and the lines that it ran. In a comparison, also its calls. */
function details(
  report: Report,
  notices: readonly Notice[],
  column: number,
  title: string,
  isOneOfSeveral: boolean,
): Content {
  const overview = overviewOf(report);
  const index = indexOf(notices).map(({ heading, lines }) => {
    const list = markup`<ol class="index">${lines.map((line) => indexItem(line, anchorIn(notices, line.notice, column)))}</ol>`;
    return heading ? markup`<div class="group"><h4>${heading}</h4>${list}</div>` : list;
  });
  const cards = notices.map((notice) =>
    problemCard(
      notice,
      anchorIn(notices, notice, column),
      report.rules.find(({ id }) => id === notice.id)?.baseline?.reason,
    ),
  );
  const summary =
    overview && markup`<p>${overview.sentence}</p><ul>${overview.harms.map((harm) => markup`<li>${harm}</li>`)}</ul>`;
  const byCall = isOneOfSeveral && callGrid(report);
  const lines = coverageRows(report).map(
    (cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  return [
    byCall && markup`<details><summary>Topics by kind of call, in ${title}</summary>${byCall}</details>`,
    lines.length > 0 &&
      markup`<h2>Lines of ${title}</h2><table class="lines"><thead><tr><th>file</th><th>lines run</th><th>never run</th></tr></thead><tbody>${lines}</tbody></table>`,
    cards.length > 0 && markup`<h2 id="problems-${column + 1}">What fails in ${title}</h2>\n${summary}${index}${cards}`,
  ];
}
