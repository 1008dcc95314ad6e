import { treeText } from '../../../../properties/show/bson-text.js';
import { abridged, printable } from '../../../../properties/show/printable.js';
import { BsonFlaw, tryReadBson } from '../../../../vectors/bson/read-bson.js';
import { markup, type Markup } from '../markup.js';

const MAX_ROWS = 60;
const MAX_BYTES_A_ROW = 24;

export interface ByteRow {
  readonly offset: number;
  readonly hex: string;
  readonly path: string;
  readonly meaning: string;
  readonly isFlaw?: boolean;
}

/** The bytes of a document, field by field, as far as they make sense. */
export function explainBytes(bytes: Buffer): ByteRow[] {
  const rows: ByteRow[] = [];
  let explained = 0;
  const row = (start: number, end: number, path: readonly string[], meaning: string): ByteRow => {
    const hex = bytes.toString('hex', start, Math.min(end, start + MAX_BYTES_A_ROW)).replace(/..\B/g, '$& ');
    return {
      offset: start,
      hex: end - start > MAX_BYTES_A_ROW ? `${hex} …` : hex,
      path: abridged(printable(path.join('.')), 60),
      meaning,
    };
  };
  const tree = tryReadBson(bytes, (start, end, path, meaning) => {
    explained = end;
    if (rows.length <= MAX_ROWS)
      rows.push(row(start, end, path, typeof meaning === 'string' ? meaning : abridged(treeText(meaning), 120)));
  });
  if (tree instanceof BsonFlaw) rows.push({ ...row(explained, bytes.length, tree.path, tree.message), isFlaw: true });
  return rows;
}

/** Marks the flaw, and the rows that the other document lacks. */
export function bytesTable(title: string, rows: readonly ByteRow[], other?: readonly ByteRow[]): Markup {
  const unmatched = other?.map(({ path, hex }) => `${path} ${hex}`);
  const differs = ({ path, hex, isFlaw }: ByteRow): boolean => {
    const index = unmatched?.indexOf(`${path} ${hex}`) ?? 0;
    if (index >= 0) unmatched?.splice(index, 1);
    return isFlaw === true || index < 0;
  };
  const body = rows
    .slice(0, MAX_ROWS)
    .map(
      (row) =>
        markup`<tr${differs(row) && markup` class="differs"`}><td class="soft">${row.offset}</td><td>${row.hex}</td><td>${row.path && markup`<b>${row.path}</b>: `}${row.meaning}</td></tr>`,
    );
  return markup`<div><h4>${title}</h4><table class="bytes"><thead><tr><th>at</th><th>bytes</th><th>field and meaning</th></tr></thead><tbody>${body}</tbody></table>${rows.length > MAX_ROWS && markup`<p class="soft">The rest is in the JSON report.</p>`}</div>`;
}
