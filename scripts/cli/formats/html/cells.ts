import { countsText, RESULT_WORDS, RESULTS, totalOf, type ResultCounts, type RuleResult } from '../coverage.js';
import { markup, type Markup } from '../markup.js';

/** So that colour is never the only sign. */
const SIGNS: Record<RuleResult, string> = { pass: '✓', warn: '!', fail: '✗', skip: '–' };
/** A cell is shaded darker once this share of its rules fails. */
const MOSTLY = 1 / 3;

export const LEGEND = markup`<p class="soft">A cell has the number of rules that pass, out of those that were checked. ${RESULTS.map(
  (result) =>
    markup`<span class="chip ${result}">${SIGNS[result]}</span> ${{ pass: 'All pass', warn: 'Some warn', fail: 'Some fail, and a solid cell has a third or more that do', skip: 'None was checked' }[result]}. `,
)}</p>`;

export function chip(result: RuleResult, text: string = RESULT_WORDS[result]): Markup {
  return markup`<span class="chip ${result}">${SIGNS[result]} ${text}</span>`;
}

/** A chip for each result that some rule has. */
export function chips(counts: ResultCounts): Markup {
  const shown = RESULTS.filter((result) => counts[result] > 0);
  return markup`<span class="chips">${shown.map((result) => markup`${chip(result, `${counts[result]} ${RESULT_WORDS[result]}`)} `)}</span>`;
}

export function bar(counts: ResultCounts): Markup {
  return markup`<div class="bar" aria-hidden="true">${RESULTS.map((result) => markup`<span class="${result}" style="flex: ${counts[result]}"></span>`)}</div>`;
}

/** The cell of every grid, whether its columns are calls or implementations. */
export function gridCell(counts: ResultCounts): Markup {
  const checked = totalOf(counts) - counts.skip;
  const worst = (['fail', 'warn', 'pass'] as const).find((result) => counts[result] > 0) ?? 'skip';
  const shade = worst === 'fail' && counts.fail >= MOSTLY * checked && ' mostly';
  return markup`<td class="cell ${worst}${shade}" title="${countsText(counts)}">${SIGNS[worst]}${checked > 0 && ` ${counts.pass}/${checked}`}</td>`;
}
