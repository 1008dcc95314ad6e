import { createRequire } from 'node:module';
import { after } from 'node:test';
import { startStore } from '../../../properties/implementations/server/testing/store.js';
import { documentsOf, fieldOf } from '../../../properties/implementations/server/wire.js';
import { PhpBridge } from '../index.js';

// Driver 8 needs a newer Node than this package, so driver-8.long.test.ts installs it, and names it here.
const { DRIVER_8 } = process.env;
const PACKAGES = DRIVER_8 ? { 8: DRIVER_8 } : { 6: 'mongodb6', 7: 'mongodb' };

export const store = await startStore();
after(() => store.close());

export const DRIVERS = await Promise.all(
  Object.entries(PACKAGES).map(async ([major, specifier]) => {
    const driver = createRequire(import.meta.url)(specifier);
    const { BSON, MongoClient } = driver;
    const client = await new MongoClient(store.uri).connect();
    after(() => client.close());
    return {
      major,
      specifier,
      driver,
      client,
      BSON,
      php: new PhpBridge(BSON),
      things: client.db('app').collection(`things${major}`),
    };
  }),
);

/** The bytes of one part of the latest write: `q` or `u` of a statement, or the inserted document. */
export function lastSent(part) {
  const { verb, message } = store.messages.findLast(({ verb }) => /^(insert|update|delete)$/.test(verb));
  const [first] = documentsOf(message, verb === 'insert' ? 'documents' : `${verb}s`);
  return Buffer.from(part ? fieldOf(first, part).payload : first);
}
