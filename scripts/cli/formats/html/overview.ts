import type { Report } from '../../../../properties/report/report.js';
import { counted } from '../../../../properties/show/counts.js';
import { sourceOf } from '../../../../vectors/sources.js';
import { countsIn, KIND_TITLES, resultOf, rowsByKind, ruleRows, totalOf, whyUnchecked } from '../coverage.js';
import { markup, type Content, type Markup } from '../markup.js';
import { offerOf } from '../offers.js';
import { factsOf, settingsOf, verdictOf } from '../summary.js';
import { bar, chips } from './cells.js';

/** The verdict of one report, and its totals by source. */
export function overviewCard(report: Report, title: string | undefined): Markup {
  const totals = rowsByKind(ruleRows([report])).map(([kind, rows]) => {
    const counts = countsIn(rows);
    return markup`<div class="total"><a href="#${kind}">${KIND_TITLES[kind]}</a>
<p><b class="figure">${counts.pass} of ${totalOf(counts)}</b> rules pass</p>${bar(counts)}${chips(counts)}</div>`;
  });
  const facts = [`Settings: ${settingsOf(report)}.`, ...factsOf(report).toReversed()];
  return markup`<section class="card">
${title && markup`<h3>${title}</h3>`}
<p class="status ${report.verdict}">${verdictOf(report)}</p>
<div class="totals">${totals}</div>
<details><summary class="soft">How the run was made, and what it left out</summary><ul>${facts.map((fact) => markup`<li>${fact}</li>`)}</ul></details>
</section>`;
}

/** What keeps the rest of the manual from being checked, with what would add the most first. */
export function whatIsMissing(report: Report): Content {
  const counts = new Map<string, number>();
  for (const {
    id,
    cells: [cell],
  } of ruleRows([report])) {
    if (sourceOf(id).kind !== 'manual' || resultOf(cell) !== 'skip') continue;
    const features = cell?.missingFeatures?.map(offerOf).join(', and ');
    const why = features ? `until the implementation offers ${features}` : `because ${whyUnchecked(cell, report)}`;
    counts.set(why, (counts.get(why) ?? 0) + 1);
  }
  const items = [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([why, count]) => markup`<li><b>${counted(count, 'rule')}</b>, ${why}.</li>`);
  return items.length > 0 && markup`<p>These rules of the manual are not checked:</p><ul>${items}</ul>`;
}
