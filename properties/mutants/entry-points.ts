import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { INVALID_ARGUMENT, thrown } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import {
  array,
  entryAt,
  hooked,
  int,
  NULL,
  someValue,
  stdClass,
  withEntries,
  withoutKey,
} from '../../vectors/value.js';
import { at, mutant, onDecoded, onDocument, onValue, onWritten, type Mutant } from './mutant.js';
import { asClass, isPersistable } from './shapes.js';

export const ENTRY_POINT_MUTANTS: readonly Mutant[] = [
  mutant(
    'decode/default/root',
    'has a cursor that refuses empty field paths',
    at('cursor', async (request, next) => {
      const paths = request.op === 'decode' ? entryAt(request.typeMap, 'fieldPaths')?.[1] : undefined;
      return paths?.kind === 'array' && paths.entries.length === 0 ? thrown(INVALID_ARGUMENT) : next(request);
    }),
  ),
  mutant(
    'decode/mapping/bson-document',
    'has a cursor that narrows an int64 in what stays bytes',
    at(
      'cursor',
      onDocument((value) => value.kind === 'int64' && int(value.value)),
    ),
  ),
  mutant(
    'decode/cursor/independent',
    "has a cursor that keeps the last document's class",
    at('cursor', async (request, next) => {
      const earlier = request.op === 'decode' ? request.steps?.before.map(readBsonOrDamage).at(-1) : undefined;
      const name = earlier?.kind === 'object' ? earlier.entries.map(pclassName).find(Boolean) : undefined;
      const asEarlier = onDecoded(
        (value, { path }) =>
          path.length === 0 && value.kind === 'object' && !value.data && hooked(name ?? '', array(value.entries)),
      );
      return name ? asEarlier(request, next) : next(request);
    }),
  ),
  mutant(
    'decode/cursor/independent',
    'has a cursor that forgets its type map in a later batch',
    at('cursor', (request, next) =>
      next(request.op === 'decode' && request.steps?.batched ? { ...request, typeMap: array([]) } : request),
    ),
  ),
  mutant(
    'decode/cursor/type-map',
    'has a cursor that merges a second type map into the first',
    at('cursor', (request, next) => {
      if (request.op !== 'decode' || !request.steps?.firstTypeMap) return next(request);
      return next({
        ...request,
        typeMap: array([...new Map([...request.steps.firstTypeMap.entries, ...request.typeMap.entries])]),
      });
    }),
  ),
  mutant(
    'decode/float/whole',
    'has a get() that gives an int for a whole double',
    at(
      'element',
      onDecoded((value) => value.kind === 'float' && value.value === 1 && int(1)),
    ),
  ),
  mutant(
    'encode/serializable/root',
    'has a Command that ignores bsonSerialize()',
    at(
      'command',
      onValue(
        (value, { path, isHookData }) =>
          path.length === 0 && !isHookData && value.kind === 'object' && !!value.data && stdClass(value.entries),
      ),
    ),
  ),
  mutant(
    'encode/effect/once',
    'has an insert() that runs the hook twice',
    at('insert', async (request, next) => {
      const answer = await next(request);
      return answer.kind === 'bson' && answer.hooks?.[0]
        ? { ...answer, hooks: [answer.hooks[0], ...answer.hooks] }
        : answer;
    }),
  ),
  mutant(
    'encode/object/cycle',
    'has an insert() with no guard against cycles',
    at('insert', async (request, next) => {
      const answer = await next(request);
      const isCycle = answer.kind === 'error' && answer.message.includes('recursion');
      return isCycle ? { kind: 'breakdown', cause: 'crash', message: 'ran out of memory' } : answer;
    }),
  ),
  mutant(
    'encode/insert/one-id',
    'has an insert() that takes a null _id for none',
    at(
      'insert',
      onValue(
        (value, { path }) =>
          path.length === 0 &&
          value.kind === 'array' &&
          entryAt(value, '_id')?.[1].kind === NULL.kind &&
          withoutKey(value, '_id'),
      ),
    ),
  ),
  mutant(
    'encode/update/operators',
    'loses __pclass under $push',
    at(
      'update',
      onValue((value, { path }) => path[0] === '$push' && isPersistable(value) && asClass(value, 'SuiteWriter')),
    ),
  ),
  mutant(
    'encode/update/pipeline',
    'sends a pipeline as a document',
    at('update', async (request, next) => ({ ...(await next(request)), isPipeline: false })),
  ),
  mutant(
    'encode/scalar/null',
    "leaves nulls out of a query's filter",
    at(
      'query',
      onWritten(
        (value) =>
          value.kind === 'object' &&
          someValue(value, ({ kind }) => kind === 'null') &&
          withEntries(
            value,
            value.entries.filter(([, child]) => child.kind !== 'null'),
          ),
      ),
    ),
  ),
];
