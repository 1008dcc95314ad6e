import { pathToFileURL } from 'node:url';
import { BSON } from 'mongodb';
import type * as Bridge from '../../../reference/mongodb/index.js';
import { packagePath } from '../../../vectors/package-files.js';
import { fixed, microseconds, target, type Table } from './measure.js';

const DOCUMENTS = 10_000;
const MAX_RATIO = 4;

const { PhpBridge } = (await import(
  pathToFileURL(packagePath('dist', 'reference', 'mongodb', 'index.js')).href
)) as typeof Bridge;

const SHAPES: Record<string, (n: number) => BSON.Document> = {
  'a user of 6 flat fields': (n) => ({
    ...{ _id: new BSON.ObjectId(), name: `User ${n}`, email: `user${n}@example.com` },
    ...{ visits: n, isActive: true, createdAt: new Date(n) },
  }),
  'an order with an address and 3 items': (n) => ({
    ...{ _id: new BSON.ObjectId(), number: BSON.Long.fromNumber(n + 2 ** 32), placedAt: new Date(n), note: null },
    address: { street: `${n} Main Street`, city: 'Porto', zip: '4000-001' },
    items: [1, 2, 3].map((count) => ({ sku: `sku-${count}`, count, price: new BSON.Double(count * 2.5) })),
    tags: ['new', 'paid'],
  }),
};

/** `document()` of what `read()` gave, beside the driver's serializer on what the driver itself read. */
export function bridgeSpeed(): Table {
  const php = new PhpBridge(BSON);
  const rows = Object.entries(SHAPES).map(([name, make]) => {
    const stored = Array.from({ length: DOCUMENTS }, (_, n) => BSON.serialize(make(n)));
    const [ours, theirs] = [stored.map((raw) => php.read(raw)), stored.map((raw) => BSON.deserialize(raw))];
    const [bridge = NaN, driver = NaN] = microseconds(
      () => ours.map((each): unknown => php.document(each)),
      () => theirs.map((each) => BSON.serialize(each)),
    );
    return [
      name,
      fixed(bridge / 1000),
      fixed(driver / 1000),
      fixed(bridge / driver),
      target(bridge <= MAX_RATIO * driver),
    ];
  });
  return { header: ['ms for 10,000 documents', '`document()`', 'the driver', 'ratio', `at most ${MAX_RATIO}`], rows };
}
