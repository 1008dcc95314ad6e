import { counted, grouped } from '../../properties/show/counts.js';
import { quote, treeText } from '../../properties/show/bson-text.js';
import { abridged, printable } from '../../properties/show/printable.js';
import { writeNotation } from '../../vectors/notation/write-notation.js';
import type { DumpProblem } from './findings.js';
import { MAX_PATHS } from './shapes.js';
import type { Survey } from './survey.js';

const JSON_FORMAT = 1;

function pathText(path: readonly string[]): string {
  return abridged(path.join('.'), 100_000);
}

export function placeOf(path: readonly string[]): string {
  return path.length === 0 ? 'in the root document' : `field path ${abridged(quote(pathText(path)), 300)}`;
}

function whatOf({ what, path, document }: DumpProblem): string {
  if (document === 0) return what;
  return what.replace(path.length === 0 ? /(at )?%/ : '%', () => placeOf(path));
}

/** `current` is the number of the document that the line stands under. */
export function problemLine(problem: DumpProblem, current: number): string {
  const { collection, document, id, effect, count = 1 } = problem;
  const more = document === current && count > 1 ? `, and ${grouped(count - 1)} more of its kind` : '';
  const where = [
    collection,
    document !== current && document > 0 && `document ${document}`,
    id && `_id ${abridged(treeText(id), 200)}`,
  ]
    .filter(Boolean)
    .join(', ');
  return `// ${printable(`${where && `${where}: `}${whatOf(problem)}${more}: ${effect}`)}\n`;
}

export function summaryText(
  { totals, collections, counts, classes, capped }: Survey,
  namesCollections: boolean,
): string {
  const section = (title: string, rows: readonly [number, string][]): string[] =>
    rows.length === 0
      ? []
      : [`${title}:`, ...rows.map(([count, text]) => `${grouped(count).padStart(11)}  ${printable(text)}`)];
  const byCount = (rows: [number, string][]): [number, string][] => rows.sort(([a], [b]) => b - a);
  const lines = [
    `${counted(totals.documents, 'document')}: ${totals.corrupt} corrupt, ${totals.repeating} with duplicate keys`,
    ...section('Collections', namesCollections ? [...collections].map(([name, count]) => [count, name]) : []),
    ...section(
      'Problems',
      byCount(
        [...counts.values()].map(({ collection, kind, path, count }) => [
          count,
          [kind.padEnd(24), collection, path || '(root)'].filter(Boolean).join('  '),
        ]),
      ),
    ),
    ...section('Classes that __pclass names', byCount([...classes].map(([name, count]) => [count, name]))),
    ...capped.map((name) =>
      printable(
        `In ${name || 'the input'}, shapes were compared at the first ${grouped(MAX_PATHS)} paths only, and not at very long ones.`,
      ),
    ),
  ];
  return `${lines.join('\n')}\n`;
}

export function problemJson(problem: DumpProblem): string {
  const { kind, collection, document, offset, id, path, effect, count = 1 } = problem;
  return jsonLine({
    type: 'problem',
    kind,
    collection,
    document,
    offset,
    _id: id && writeNotation(id),
    path: pathText(path),
    what: whatOf(problem),
    effect,
    count,
  });
}

export function summaryJson({ totals, collections, counts, classes, capped }: Survey): string {
  return [
    ...[...collections].map(([name, documents]) => ({ type: 'collection', name, documents })),
    ...[...counts.values()].map((count) => ({ type: 'count', ...count })),
    ...[...classes].map(([name, count]) => ({ type: 'class', name, count })),
    { type: 'summary', documents: totals.documents, corrupt: totals.corrupt, isCapped: capped.length > 0, capped },
  ]
    .map(jsonLine)
    .join('');
}

function jsonLine(fields: object): string {
  return `${JSON.stringify({ format: JSON_FORMAT, ...fields })}\n`;
}
