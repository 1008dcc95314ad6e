import * as ElementType from '../../reference/element-type.js';
import type { Outcome } from '../../vectors/exchange.js';
import { documentOf, elementsOf, isWhole, type Element } from '../implementations/server/wire.js';
import { bsonText } from '../show/bson-text.js';
import { abridged } from '../show/printable.js';
import type { Mismatch } from './mismatch.js';

const RULE = 'encode/insert/one-id';
/** Stands for an `_id` that the driver made, so that an answer is the same each time. */
const MADE_ID = Buffer.from(`\x07_id\0${'\0'.repeat(12)}`);

const isId = ({ key }: Element): boolean => key === '_id';

const textOf = (fields: readonly Element[]): string =>
  abridged(bsonText(documentOf(fields)), 400).replaceAll(`ObjectId('${'0'.repeat(24)}')`, 'a new ObjectId');

/** An insert has exactly one `_id`: the given one, in its place or first, or else a new ObjectId, first or last. */
export function withoutWhatInsertAdds(
  answer: Outcome & { kind: 'bson' },
  expected: readonly Outcome[],
): { answer: Outcome; mismatch?: Mismatch } {
  const [wanted] = expected.flatMap((outcome) => (outcome.kind === 'bson' ? [elementsOf(outcome.bson)] : []));
  const fields = elementsOf(answer.bson);
  if (!isWhole(fields, answer.bson)) return { answer: { ...answer, bson: withoutLastObjectId(answer.bson) } };
  const having = (changed: readonly Element[]): typeof answer => ({ ...answer, bson: documentOf(changed) });
  const given = wanted?.find(isId);
  const isMade = (field: Element): boolean =>
    isId(field) && field.type === ElementType.OBJECT_ID && !given?.whole.equals(field.whole);
  const steady = having(fields.map((field) => (isMade(field) ? { ...field, whole: MADE_ID } : field)));
  const broken = (explanation: string): { answer: Outcome; mismatch: Mismatch } => ({
    answer: steady,
    mismatch: {
      isHarmless: false,
      rule: RULE,
      explanation,
      texts: [
        textOf(
          given
            ? (wanted ?? [])
            : [...(wanted ?? []), { key: '_id', type: ElementType.OBJECT_ID, payload: MADE_ID, whole: MADE_ID }],
        ),
        textOf(elementsOf(steady.bson)),
      ],
    },
  });
  const ids = fields.filter(isId);
  const [id] = ids;
  if (!wanted) return { answer: steady };
  if (!id || ids.length > 1) return broken(`it sent ${ids.length} _id fields`);
  if (!given) return { answer: having(fields.filter((field) => !isMade(field))) };
  if (isMade(id)) return broken('it replaced the given _id');
  if (fields[0] !== id) return { answer };
  // Put back by its neighbour, not its index, since a __pclass may stand anywhere.
  const others = fields.slice(1);
  const place = others.findIndex(({ key }) => key === wanted[wanted.indexOf(given) + 1]?.key);
  return { answer: having(others.toSpliced(place < 0 ? others.length : place, 0, id)) };
}

/** In corrupt bytes, a made `_id` can still be told by its looks. */
function withoutLastObjectId(bytes: Buffer): Buffer {
  const start = bytes.lastIndexOf(MADE_ID.subarray(0, 5));
  return start < 0 ? bytes : Buffer.from(bytes).fill(0, start + 5, Math.min(bytes.length, start + MADE_ID.length));
}
