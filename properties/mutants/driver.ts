import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { needsServer, takes } from '../../vectors/calls.js';
import { LOGIC, thrown } from '../../vectors/exchange.js';
import { entryAt, int, list } from '../../vectors/value.js';
import type { Implementation } from '../implementations/implementation.js';
import { ReferenceEntryPoints } from '../implementations/reference-entry-points.js';
import { documentOf, elementsOf } from '../implementations/server/wire.js';
import { layered } from './mutant.js';

const MADE_ID = elementsOf(Buffer.from(`\x16\0\0\0\x07_id\0${'\x01'.repeat(12)}\0`));

/** JavaScript has none of these, so the reference is right about them with little or nothing to do. */
const OF_PHP = ['array-history', 'immutable-arrays', 'element-write', 'cursor-state', 'kept-names'];

/** The reference as a whole driver, for mutants of the writes. It puts a new `_id` first, where the extension puts it last. */
export function referenceDriver(): Implementation {
  const driver = layered(new ReferenceEntryPoints(), async (request, next) => {
    const { via } = request;
    if (takes(via, 'write')) return thrown(LOGIC);
    if (request.op === 'decode' && request.steps?.answersKeys)
      return { kind: 'value', value: list([...request.steps.before, request.bson].map((_, index) => int(index))) };
    if (request.op === 'decode' || !via || !needsServer(via)) return next(request);
    const answer = await next({ ...request, via: 'document' });
    if (answer.kind !== 'bson') return { ...answer, queued: 0 };
    const fields = elementsOf(answer.bson);
    if (takes(via, 'update')) return { ...answer, isPipeline: fields[0]?.key === '0' };
    if (!takes(via, 'insertion')) return answer;
    const bson = fields.some(({ key }) => key === '_id') ? answer.bson : documentOf([...MADE_ID, ...fields]);
    const sent = readBsonOrDamage(bson);
    return { ...answer, bson, returned: sent.kind === 'object' ? entryAt(sent, '_id')?.[1] : undefined };
  });
  return {
    ...driver,
    async start(classes) {
      const identity = await driver.start(classes);
      return {
        ...identity,
        features: [
          ...identity.features,
          'insert',
          'update',
          'delete',
          'query',
          'command',
          'option',
          'write-results',
          ...OF_PHP,
        ],
      };
    },
  };
}
