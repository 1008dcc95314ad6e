import { writeBson } from '../../vectors/bson/write-bson.js';
import { array, entryAt, isContainer, string, valuesOf, type ObjectValue } from '../../vectors/value.js';
import { drawDocument } from '../generators/internals/draw-document.js';
import { drawValue, EVERYTHING } from '../generators/internals/draw-value.js';
import { lawOfDocuments, lawOfValues, type Subject } from './law.js';
import { normalBson, normalValue } from './normal-form.js';

/** Value to bytes to value gives the value's normal form. */
export const valueRoundTrip = lawOfValues(
  'value-round-trip',
  (dice) => drawValue(dice, { shapes: EVERYTHING }),
  async (value, subject) => {
    await subject.decode(await subject.encode(value));
    subject.expectLatest(normalValue(value, subject.classes, subject.int64));
  },
);

export async function expectBytesToRoundTrip(document: ObjectValue, subject: Subject): Promise<void> {
  await subject.encode(await subject.decode(document));
  subject.expectLatest(normalBson(document, subject.int64));
}

/** Bytes to value to bytes gives the same bytes. */
export const bytesRoundTrip = lawOfDocuments(
  'bytes-round-trip',
  (dice) => [drawDocument(dice)],
  (document, _typeMap, subject) => expectBytesToRoundTrip(document, subject),
);

/** `"bson"` keeps the bytes, repeated keys and `__pclass` and all. */
export const bsonKeepsBytes = lawOfDocuments(
  'bson-keeps-bytes',
  (dice) => {
    const slots = dice.chance(0.3) ? ['root'] : ['document', 'array'];
    return [drawDocument(dice, { pclass: 0.2, irregular: true }), array(slots.map((slot) => [slot, string('bson')]))];
  },
  async (document, typeMap, subject) => {
    if (typeMap.entries.length === 0) return;
    const decoded = await subject.decode(document, typeMap);
    const mapped = (slot: string): boolean => {
      const mapping = entryAt(typeMap, slot)?.[1];
      return mapping?.kind === 'string' && mapping.value === 'bson';
    };
    if (mapped('root')) return subject.expectLatest({ kind: 'document', hex: writeBson(document).toString('hex') });
    const fields = decoded.kind === 'object' ? (decoded.data ?? decoded) : decoded;
    const kept = isContainer(fields) ? valuesOf(fields).map((value) => 'hex' in value && value.hex) : [];
    for (const [key, value] of document.entries) {
      const isRepeated = document.entries.filter(([other]) => other === key).length > 1;
      const isMapped = !isRepeated && isContainer(value) && mapped(value.kind === 'array' ? 'array' : 'document');
      if (isMapped && !kept.includes(writeBson(value).toString('hex')))
        subject.object('"bson" must keep the bytes of each field');
    }
  },
);
