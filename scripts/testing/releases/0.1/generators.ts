import fc from 'fast-check';
import { fromPHP, toPHP } from 'php-bson-conformance';
import { bsonDocument } from 'php-bson-conformance/generators';
import { writeBson } from 'php-bson-conformance/suite';

const resaved = (bytes: Uint8Array) => Buffer.from(fromPHP(toPHP(bytes)));

fc.assert(
  fc.property(bsonDocument({ maxNodes: 10 }), (document) => {
    const once = resaved(writeBson(document));
    return resaved(once).equals(once);
  }),
  { seed: 1 },
);
