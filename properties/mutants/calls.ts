import { carries, takes, type Via } from '../../vectors/calls.js';
import { INVALID_ARGUMENT, thrown, type Outcome, type Request } from '../../vectors/exchange.js';
import {
  array,
  bool,
  entryAt,
  int,
  list,
  NULL,
  someValue,
  stdClass,
  withEntry,
  type Value,
} from '../../vectors/value.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import type { Answer } from '../implementations/implementation.js';
import {
  at,
  mutant,
  onDecoded,
  onDecodeRequest,
  onValue,
  onWritten,
  type Layer,
  type Mutant,
  type Rewrite,
} from './mutant.js';

const onAnswer =
  (change: (answer: Outcome, request: Request) => Answer | false): Layer =>
  async (request, next) => {
    const answer = await next(request);
    const isOutcome = answer.kind === 'bson' || answer.kind === 'value' || answer.kind === 'error';
    return (isOutcome && change(answer, request)) || answer;
  };

const answering = (value: Value): Layer => onAnswer(() => ({ kind: 'value', value }));
const crashing: Layer = () => Promise.resolve({ kind: 'breakdown', cause: 'crash', message: 'was killed by SIGSEGV' });
const staysQueued = onAnswer((answer) => answer.kind === 'error' && { ...answer, queued: 1 });

/** Takes each nested list for a document, in this call alone. */
export function listsAsDocumentsAt(via: Via): Layer {
  const wrappers = takes(via, 'wrapped list') ? 1 : 0;
  const rewrite: Rewrite = (value, { path }) =>
    value.kind === 'array' && path.length > wrappers && stdClass(value.entries);
  return at(via, carries(via, 'encode') ? onWritten(rewrite) : onDecoded(rewrite));
}

/** Mistakes in what a call does beside converting, and in the calls that give something other than a document. */
export const CALL_MUTANTS: readonly Mutant[] = [
  mutant('encode/bulk/nothing-queued', 'keeps a delete whose collation it refused', at('deleteCollation', staysQueued)),
  mutant(
    'encode/bulk/nothing-queued',
    'keeps an update whose array filters it refused',
    at('arrayFilters', staysQueued),
  ),
  mutant('encode/bulk/nothing-queued', 'keeps a refused updateMany()', at('updateManyFilter', staysQueued)),
  mutant(
    'encode/insert/returned-type',
    'returns an enum case that is an _id as it was given',
    onAnswer((answer, request) => {
      const id = request.op === 'encode' && request.value.kind === 'array' && entryAt(request.value, '_id');
      return !!id && id[1].kind === 'enum' && !!answer.returned && { ...answer, returned: id[1] };
    }),
  ),
  mutant(
    'encode/int/int32',
    'sends the largest int32 as an int64 when it is a comment',
    at(
      'comment',
      onWritten(
        (value, { path }) =>
          path.length === 1 && value.kind === 'int' && value.value === 0x7fffffffn && { ...value, kind: 'int64' },
      ),
    ),
  ),
  mutant(
    'encode/effect/when',
    'converts a sort only when the query is sent',
    at('sort', (request, next) =>
      request.op === 'encode' && request.changesAfter
        ? onValue((value) => value.kind === 'object' && withEntry(value, 'a', int(2)))(request, next)
        : next(request),
    ),
  ),
  mutant(
    'encode/option/reference',
    'refuses a sort that is a reference',
    at('sort', (request, next) =>
      request.op === 'encode' && request.value.reference ? Promise.resolve(thrown(INVALID_ARGUMENT)) : next(request),
    ),
  ),
  mutant('decode/corrupt/message', 'reads past the end of a path for its message', async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'error' ? { ...answer, message: `at '${'a.'.repeat(8)}\ufffd\x7f'` } : answer;
  }),
  mutant('encode/nesting/limit', 'follows a hook that nests without end', (request, next) =>
    request.op === 'encode' &&
    someValue(request.value, (each) => each.kind === 'object' && each.className === 'SuiteEndless')
      ? crashing(request, next)
      : next(request),
  ),
  mutant(
    'decode/reply/pclass',
    'builds the class that a monitoring event names',
    at('startedCommand', (request, next) => next({ ...request, via: 'function' })),
  ),
  mutant('decode/reply/default', 'loses the info of a write concern error', at('concernErrorInfo', answering(NULL))),
  mutant('decode/cursor/same-object', 'converts anew for each current()', (request, next) =>
    request.op === 'decode' && request.steps?.answersSameness ? answering(bool(false))(request, next) : next(request),
  ),
  mutant(
    'decode/field-path/wildcard',
    'has a cursor whose wildcard in mid-path stops at the tenth element',
    at(
      'cursor',
      onDecodeRequest(({ typeMap, bson }) =>
        fieldPathsOf(typeMap)[0]?.[0] === 'a.$.b' && bson.includes('\x0310\0') ? { typeMap: list([]) } : {},
      ),
    ),
  ),
  mutant('decode/element/absent', 'has an isset() that is always true', at('propertyIsset', answering(bool(true)))),
  mutant(
    'decode/element/keys',
    'has an iterator whose key() gives an int for digits',
    at(
      'iteratorKeys',
      onDecoded((value) => value.kind === 'string' && value.value === '9' && int(9)),
    ),
  ),
  mutant(
    'decode/element/past-the-end',
    'has a current() that gives null past the end',
    at('currentPastEnd', answering(NULL)),
  ),
  mutant('decode/element/read-only', 'lets a property be unset', at('propertyUnset', answering(NULL))),
  mutant('decode/element/nested-append', 'crashes on a write through an empty offset', at('nestedAppend', crashing)),
  mutant(
    'decode/element/scope',
    'gives a scope with arrays in place of documents',
    at(
      'scope',
      onDecoded((value) => value.kind === 'object' && array(value.entries)),
    ),
  ),
];
