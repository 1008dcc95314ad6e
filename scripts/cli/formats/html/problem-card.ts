import type { FailureReport } from '../../../../properties/report/report.js';
import { markup, type Content, type Markup } from '../markup.js';
import { errorOutputOf, type Notice } from '../notices.js';
import { bytesTable, explainBytes, type ByteRow } from './bytes-table.js';

const PROSE = ['found by', 'see also', 'new', 'only with', 'seen in', 'also', 'counts as'];

export function anchorOf(ruleId: string, column: number): string {
  return `${ruleId.replace(/[/ ]/g, '-')}-${column + 1}`;
}

export function problemCard(notice: Notice, anchor: string, reason?: string): Markup {
  const { label, id, level, sentence, facts, blocker, problem } = notice;
  const failure = problem?.failure;
  const stderr = errorOutputOf(notice).join('\n');
  const rows = facts.map(
    ([name, text]) => markup`<dt>${name}</dt><dd>${PROSE.includes(name) ? text : markup`<code>${text}</code>`}</dd>`,
  );
  return markup`<article class="card" id="${anchor}">
<h3><span class="${blocker ? 'fail' : 'warn'}">${label}</span> <code>${id}</code> <small>${level}</small></h3>
<p>${sentence}</p>
<dl>${rows}${reason && markup`<dt>reason</dt><dd>${reason}</dd>`}</dl>
${failure && bytesSection(failure)}
${stderr && markup`<details><summary>Standard error</summary><pre>${stderr}</pre></details>`}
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
