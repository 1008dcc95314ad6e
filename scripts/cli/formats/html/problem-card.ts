import type { FailureReport } from '../../../../properties/runner/report/report.js';
import { failureFacts, problemOf } from '../../../../properties/runner/report/wording.js';
import { markup, type Content, type Markup } from '../markup.js';
import { labelOf, type Problem } from '../summary.js';
import { bytesTable, explainBytes, type ByteRow } from './bytes-table.js';

const PROSE = ['found by', 'see also', 'new'];

export function anchorOf(ruleId: string, column: number): string {
  return `${ruleId.replaceAll('/', '-')}-${column + 1}`;
}

export function problemCard(problem: Problem, column: number): Markup {
  const { rule, blocker } = problem;
  const { failure, baseline } = rule;
  const facts = failureFacts(rule).map(
    ([label, text]) => markup`<dt>${label}</dt><dd>${PROSE.includes(label) ? text : markup`<code>${text}</code>`}</dd>`,
  );
  return markup`<article class="card" id="${anchorOf(rule.id, column)}">
<h3><span class="${blocker ? 'fail' : 'known'}">${labelOf(problem)}</span> <code>${rule.id}</code> <small>${rule.level}</small></h3>
<p>${problemOf(rule, blocker)}</p>
<dl>${facts}${baseline?.reason && markup`<dt>reason</dt><dd>${baseline.reason}</dd>`}</dl>
${failure && bytesSection(failure)}
${failure?.script && markup`<details><summary>PHP script that shows it</summary><pre>${failure.script}</pre></details>`}
</article>
`;
}

function bytesSection({ request, accepted, answer }: FailureReport): Content {
  const rowsOf = (hex: unknown): ByteRow[] | undefined =>
    typeof hex === 'string' ? explainBytes(Buffer.from(hex, 'hex')) : undefined;
  const [input, expected, actual] = [request.bson, accepted[0]?.bson, answer.bson].map(rowsOf);
  const tables = [
    input && bytesTable('Input', input),
    expected && bytesTable('Expected', expected, actual),
    actual && bytesTable('Actual', actual, expected),
  ];
  return (
    tables.some(Boolean) &&
    markup`<details${expected && actual && markup` open`}><summary>The bytes, field by field</summary><div class="columns">${tables}</div></details>`
  );
}
