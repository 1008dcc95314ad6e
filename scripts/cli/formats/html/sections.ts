import { builtInVectors } from '../../../../properties/fixed-cases/stress-vectors.js';
import type { Report, RuleReport } from '../../../../properties/report/report.js';
import { counted } from '../../../../properties/show/counts.js';
import { answerText, requestText } from '../../../../properties/show/exchange-text.js';
import { findRule } from '../../../../vectors/rules.js';
import { sourceOf, SOURCES, type Source, type SourceKind } from '../../../../vectors/sources.js';
import type { Vector } from '../../../../vectors/vector.js';
import { countsIn, resultOf, RESULT_WORDS, whyUnchecked, type RuleRow } from '../coverage.js';
import { markup, type Content, type Markup } from '../markup.js';
import { offerOf } from '../offers.js';
import { coverageOf } from '../summary.js';
import { chip, chips } from './cells.js';
import { anchorOf } from './problem-card.js';

/** A shorter example says too little, as `fromPHP([])` does of most rules. */
const TELLING_LENGTH = 24;

let allVectors: readonly Vector[] | undefined;

export interface Columns {
  readonly reports: readonly Report[];
  readonly titles: readonly string[];
}

/** Each part of one kind of source, with its counts, and folded inside it its rules. */
export function sectionsOf(kind: SourceKind, rows: readonly RuleRow[], columns: Columns): Content {
  return SOURCES.filter((source) => source.kind === kind).map((source) => {
    const own = rows.filter(({ id }) => sourceOf(id) === source);
    return own.length > 0 && section(source, own, columns);
  });
}

function section({ kind, title, url }: Source, rows: readonly RuleRow[], columns: Columns): Markup {
  const { titles } = columns;
  const counts = titles.map(
    (name, column) =>
      markup`<span class="counts">${titles.length > 1 && markup`<small>${name}</small> `}${chips(countsIn(rows, column))}</span>`,
  );
  const link = url && markup` <a href="${url}">${kind === 'manual' ? 'Read it in the manual' : 'Read it'}</a>`;
  return markup`<details class="section">
<summary><span class="title"><b>${title}</b> <small>${counted(rows.length, 'rule')}.${link}</small></span>${counts}</summary>
${rulesTable(rows, columns)}
</details>
`;
}

export function rulesTable(rows: readonly RuleRow[], columns: Columns): Markup {
  const body = rows.map(
    ({ id, level, sentence, cells }) =>
      markup`<tr><td>${sentence}${exampleOf(id)}<small><code>${id}</code>, ${level}</small></td>${cells.map((cell, column) => resultCell(cell, column, columns))}</tr>\n`,
  );
  return markup`<table class="rules"><thead><tr><th>rule</th>${columns.titles.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

/** The manual's own if it has one, and else the shortest that is telling. */
function exampleOf(ruleId: string): Markup {
  const vectors = (allVectors ??= builtInVectors()).filter(({ rule }) => rule === ruleId);
  const ofManual = vectors.filter(({ id }) => id.startsWith('manual/'));
  const texts = (ofManual.length > 0 ? ofManual : vectors.slice(0, 6)).map(({ request, expected: [outcome] }) => ({
    call: requestText(request),
    result: answerText(outcome),
  }));
  const cost = ({ call, result }: (typeof texts)[number]): number =>
    (call.length < TELLING_LENGTH ? 1000 : 0) + call.length + result.length;
  const [shortest] = texts.sort((a, b) => cost(a) - cost(b));
  const example =
    findRule(ruleId)?.example ?? (shortest && markup`<code>${shortest.call}</code> → <code>${shortest.result}</code>`);
  return markup`<div class="example">${example}</div>`;
}

function resultCell(cell: RuleReport | undefined, column: number, { reports, titles }: Columns): Markup {
  const report = reports[column] as Report;
  const result = resultOf(cell);
  const word = chip(result, `${RESULT_WORDS[result]}${cell?.status === 'known' ? ', known' : ''}`);
  const cause =
    cell?.failure && [cell.id, cell.failure.sameCauseAs].find((id) => report.problems.some(({ rule }) => rule === id));
  const detail = cell?.missingFeatures
    ? `It would have to offer ${cell.missingFeatures.map(offerOf).join(', and ')}.`
    : !cell || result === 'skip'
      ? `That is because ${whyUnchecked(cell, report)}.`
      : coverageOf(cell);
  return markup`<td${titles.length > 1 && markup` data-title="${titles[column]}"`}>${cause ? markup`<a href="#${anchorOf(cause, column)}">${word}</a>` : word} <small>${detail}</small></td>`;
}
