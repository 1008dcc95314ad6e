import { after } from 'node:test';
import * as mongodb7 from 'mongodb';
import * as mongodb6 from 'mongodb6';
import { startStore } from '../../../properties/implementations/server/testing/store.js';
import { documentsOf, fieldOf } from '../../../properties/implementations/server/wire.js';
import { PhpBridge } from '../index.js';

export const store = await startStore();
after(() => store.close());

export const DRIVERS = await Promise.all(
  Object.entries({ 6: mongodb6, 7: mongodb7 }).map(async ([major, { BSON, MongoClient }]) => {
    const client = await new MongoClient(store.uri).connect();
    after(() => client.close());
    return { major, BSON, php: new PhpBridge(BSON), things: client.db('app').collection(`things${major}`) };
  }),
);

/** The bytes of one part of the latest write: `q` or `u` of a statement, or the inserted document. */
export function lastSent(part) {
  const { verb, message } = store.messages.findLast(({ verb }) => /^(insert|update|delete)$/.test(verb));
  const [first] = documentsOf(message, verb === 'insert' ? 'documents' : `${verb}s`);
  return Buffer.from(part ? fieldOf(first, part).payload : first);
}
