import type { Report, RuleReport } from '../../../../properties/report/report.js';
import { whyNotChecked } from '../../../../properties/report/rule-status.js';
import { counted } from '../../../../properties/report/wording.js';
import { byTopic } from '../../../../vectors/rules.js';
import { Markup, markup, type Content } from '../markup.js';
import { cellWord, columnTitles, failingRows, matrixOf, type MatrixRow } from '../matrix.js';
import { indexOf, noticesOf, overviewOf, type IndexLine, type Notice } from '../notices.js';
import {
  countOf,
  coverageOf,
  coverageRows,
  entryPointRows,
  factsOf,
  settingsOf,
  STATUS_WORDS,
  verdictOf,
} from '../summary.js';
import { anchorOf, problemCard } from './problem-card.js';
import { STYLE } from './style.js';

const STATUSES = ['pass', 'fail', 'known', 'skip'] as const;

/** One page with no script and nothing to fetch. */
export function htmlReport(reports: readonly Report[]): string {
  const titles = columnTitles(reports);
  const failing = failingRows(reports);
  const problems = reports.map((report, column) => {
    const notices = noticesOf(report, true);
    const anchor = (notice: Notice): string => {
      const place = notices.filter(({ id }) => id === notice.id).indexOf(notice);
      return anchorOf(notice.id, column) + (place > 0 ? `-${place + 1}` : '');
    };
    const overview = overviewOf(report);
    const item = ({ number, notice, input, symptom }: IndexLine): Markup =>
      markup`<li value="${number}"><span class="status ${notice.blocker ? 'fail' : 'known'}">${notice.label}</span> <a href="#${anchor(notice)}">${notice.id}</a><br><code>${input}</code> <b>${symptom}</b></li>`;
    const index = [
      overview && markup`<p>${overview.sentence}</p><ul>${overview.harms.map((harm) => markup`<li>${harm}</li>`)}</ul>`,
      indexOf(notices).map(({ heading, lines }) => {
        const list = markup`<ol class="index">${lines.map(item)}</ol>`;
        return heading ? markup`<div class="group"><h4>${heading}</h4>${list}</div>` : list;
      }),
    ];
    const cards = notices.map((notice) =>
      problemCard(notice, anchor(notice), report.rules.find(({ id }) => id === notice.id)?.baseline?.reason),
    );
    return [
      cards.length > 0 && markup`<h2>What fails in ${titles[column]}</h2>\n${index}${cards}`,
      entryPointSection(report),
      lineCoverage(report),
    ];
  });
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
<h1>PHP BSON conformance</h1>
<div class="columns">${reports.map(summaryCard)}</div>
<p><a href="#rules">All rules, with their coverage</a></p>
${reports.length > 1 && failing.length > 0 && markup`<h2>Side by side</h2>${rulesTable(failing, titles)}`}
${problems}
<h2 id="rules">Rules by topic</h2>
${[...byTopic(matrixOf(reports))].map(([topic, rows]) => topicSection(topic, rows, titles))}
</main>
</body>
</html>
`.source;
}

function summaryCard(report: Report): Markup {
  const bar = STATUSES.map(
    (status) => markup`<span class="${status}" style="flex: ${countOf(report, status)}"></span>`,
  );
  const facts = [...factsOf(report).toReversed(), `Settings: ${settingsOf(report)}.`];
  return markup`<section class="card">
<p class="status ${report.verdict}">${verdictOf(report)}</p>
<div class="bar" aria-hidden="true">${bar}</div>
<details><summary class="soft">${facts[0]} See what was checked and what was not.</summary><ul>${facts.slice(1).map((fact) => markup`<li>${fact}</li>`)}</ul></details>
</section>`;
}

function entryPointSection(report: Report): Content {
  const table = (all: boolean): Markup => {
    const body = entryPointRows(report, all).map(
      ({ id, statuses }) =>
        markup`<tr><td><code>${id}</code></td>${statuses.map((status) => markup`<td class="status ${status}">${status === 'skip' ? '–' : status}</td>`)}</tr>\n`,
    );
    return markup`<div class="wide"><table><thead><tr><th>rule</th>${report.entryPoints?.map((name) => markup`<th>${name}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
  };
  return (
    entryPointRows(report, true).length > 0 &&
    markup`<h2>Rules by entry point</h2>${entryPointRows(report).length > 0 && table(false)}<details><summary>All rules</summary>${table(true)}</details>`
  );
}

function lineCoverage(report: Report): Content {
  const body = coverageRows(report).map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return (
    body.length > 0 &&
    markup`<h2>Lines of the implementation</h2><table><thead><tr><th>file</th><th>lines run</th><th>never reached</th></tr></thead><tbody>${body}</tbody></table>`
  );
}

function topicSection(topic: string, rows: readonly MatrixRow[], titles: readonly string[]): Markup {
  const cells = rows.flatMap((row) => row.cells);
  const others = STATUSES.slice(1).map((status): Content => {
    const count = cells.filter((cell) => (cell?.status ?? 'skip') === status).length;
    return count > 0 && markup` <span class="${status}">· ${count} ${STATUS_WORDS[status]}</span>`;
  });
  return markup`<details class="topic"${cells.some((cell) => cell?.failure) && markup` open`}>
<summary><b>${topic}</b> <span class="soft">${counted(rows.length, 'rule')}</span>${others}</summary>
${rulesTable(rows, titles)}
</details>
`;
}

function rulesTable(rows: readonly MatrixRow[], titles: readonly string[]): Markup {
  const body = rows.map(
    ({ id, level, sentence, cells }) =>
      markup`<tr><td><code>${id}</code> <small>${level}</small><br><small>${sentence}</small></td>${cells.map((cell, column) => resultCell(cell, column, titles))}</tr>\n`,
  );
  return markup`<table class="rules"><thead><tr><th>rule</th>${titles.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

function resultCell(cell: RuleReport | undefined, column: number, titles: readonly string[]): Markup {
  const classes = `status ${cell?.status ?? 'skip'}`;
  const word = cell?.failure
    ? markup`<a class="${classes}" href="#${anchorOf(cell.failure.sameCauseAs ?? cell.id, column)}">${cellWord(cell)}</a>`
    : markup`<span class="${classes}">${cellWord(cell)}</span>`;
  const detail = cell && (cell.status === 'skip' ? whyNotChecked(cell) : coverageOf(cell));
  return markup`<td${titles.length > 1 && markup` data-title="${titles[column]}"`}>${word} <small>${detail}</small></td>`;
}
