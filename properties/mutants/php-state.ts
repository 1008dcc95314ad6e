import { NO_TYPE_MAP, thrown, UNEXPECTED_VALUE, type History } from '../../vectors/exchange.js';
import { childrenOf, int, isPacked, list, stdClass } from '../../vectors/value.js';
import { at, mutant, onDecodeRequest, onDocument, onValue, type Layer, type Mutant } from './mutant.js';

const withHistory =
  (history: History, layer: Layer): Layer =>
  (request, next) =>
    request.op === 'encode' && request.history === history ? layer(request, next) : next(request);

const listsAsDocuments = onValue(
  (value) => value.kind === 'array' && isPacked(value.entries) && stdClass(value.entries),
);

/** Mistakes about what PHP keeps inside an array, a cursor or a string, and about losing data under a `should` rule. */
export const PHP_STATE_MUTANTS: readonly Mutant[] = [
  mutant('encode/array/history', 'tells a list by its next free index', withHistory('unset', listsAsDocuments)),
  mutant(
    'encode/array/history',
    'tells a list by its flag for packed storage',
    withHistory('hashed', listsAsDocuments),
  ),
  mutant(
    'encode/array/immutable',
    'takes an immutable array for one that it has visited',
    withHistory('literal', () => Promise.resolve(thrown(UNEXPECTED_VALUE))),
  ),
  mutant('decode/cursor/keys', 'counts the keys of each batch from 0', async (request, next) => {
    const answer = await next(request);
    const size = request.op === 'decode' && request.steps?.answersKeys && request.steps.batchSize;
    if (!size || answer.kind !== 'value') return answer;
    return { ...answer, value: list(childrenOf(answer.value).map((_, index) => int(index % size))) };
  }),
  mutant(
    'decode/cursor/current',
    'keeps the current document as it was when the type map is set',
    onDecodeRequest(({ steps, typeMap }) => ({ typeMap: (steps?.rereads && steps.firstTypeMap) || typeMap })),
  ),
  mutant(
    'decode/cursor/refused-type-map',
    'drops the old type map before it checks the new one',
    onDecodeRequest(({ steps, typeMap }) => ({ typeMap: steps?.refusedTypeMap ? NO_TYPE_MAP : typeMap })),
  ),
  mutant(
    'decode/element/read-only',
    'ignores a write to an element',
    at('offsetSet', () => Promise.resolve({ kind: 'value', value: int(2) })),
  ),
  mutant('decode/effect/class-name', 'frees the class name that it gave an autoloader', async (request, next) => ({
    ...(await next(request)),
    nameChanged: request.op === 'decode' && request.bson.includes('Missing'),
  })),
  mutant(
    'decode/array/wire-keys',
    'lets an element replace an earlier one with the same key in the bytes',
    onDocument((value) => value.kind === 'array' && list([...new Map(value.entries).values()])),
  ),
];
