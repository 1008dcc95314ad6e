import { RUNTIME, thrown } from '../../vectors/exchange.js';
import { array, entryAt, int, isPacked, list, NULL, stdClass, string, valuesOf } from '../../vectors/value.js';
import type { Value } from '../../vectors/value.js';
import type { Answer } from '../implementations/implementation.js';
import { at, mutant, onDecoded, onDocument, onFieldPaths, onValue, onWritten } from './mutant.js';
import type { Layer, Mutant } from './mutant.js';
import { withEntries } from './shapes.js';

// Mistakes where two ordinary things meet, and in the calls around a conversion. The fixed cases alone catch each.

const HEX_ID = /^[\da-f]{24}$/;

function onAnswer(change: (answer: Answer) => Answer | false | undefined): Layer {
  return async (request, next) => {
    const answer = await next(request);
    return change(answer) || answer;
  };
}

function asObjectId(value: Value | undefined): Value | false {
  return value?.kind === 'string' && HEX_ID.test(value.value) && { kind: 'objectId', hex: value.value };
}

const POSITIONS = [
  mutant(
    'encode/string/invalid-utf8',
    "lets bad UTF-8 through in a nested hook's data, in an insert",
    at(
      'insert',
      onValue((value, { around: [, holder] }) => {
        const isInHook = holder?.kind === 'object' && !!holder.data;
        return isInHook && value.kind === 'string' && !value.value.isWellFormed() && string('?');
      }),
    ),
  ),
  mutant(
    'encode/array/gaps',
    'closes the gaps of an array under an empty key',
    onValue((value, { path }) => {
      const isNumbered = value.kind === 'array' && value.entries.every(([key]) => /^\d$/.test(key));
      return path.at(-1) === '' && isNumbered && list(valuesOf(value));
    }),
  ),
  mutant(
    'decode/field-path/no-match',
    'starts a field path anew under an empty key',
    onFieldPaths((paths, document) => {
      const inner = entryAt(document, '')?.[1];
      const isStray = inner?.kind === 'object' && paths.some(([path]) => entryAt(inner, path));
      return isStray ? [...paths, ...paths.map(([path, type]) => [`$.${path}`, type] as const)] : paths;
    }),
  ),
];

const LOOK_ALIKES = [
  mutant(
    'encode/key/look-alike',
    'makes a list of whatever $in holds',
    onValue(
      (value, { path }) =>
        path.at(-1) === '$in' && value.kind === 'array' && !isPacked(value.entries) && list(valuesOf(value)),
    ),
  ),
  mutant(
    'encode/key/look-alike',
    'takes $oid for Extended JSON',
    onValue((value, { path }) => path.length > 0 && value.kind === 'array' && asObjectId(entryAt(value, '$oid')?.[1])),
  ),
  mutant(
    'decode/key/look-alike',
    'reads an _id of 24 hex digits as an ObjectId',
    onDocument((value, { path }) => path.join() === '_id' && asObjectId(value)),
  ),
  mutant(
    'decode/string/look-alike',
    'reads a string that spells a date as that date',
    onDocument(
      (value) => value.kind === 'string' && /^\d{4}-\d\d-\d\dT/.test(value.value) && { kind: 'date', value: 0n },
    ),
  ),
  mutant(
    'encode/key/look-alike',
    'renames a nested id to _id',
    onValue(
      (value, { path }) =>
        path.length > 0 &&
        value.kind === 'array' &&
        !entryAt(value, '_id') &&
        withEntries(value, (entries) => entries.map(([key, child]) => [key === 'id' ? '_id' : key, child])),
    ),
  ),
];

const CUTS_AND_CONTENTS = [
  mutant('decode/corrupt/value', 'takes a DBPointer that lacks part of its id', async (request, next) => {
    const answer = await next(request);
    const isCutInId =
      request.op === 'decode' && /^.{8}0c610002000000..00(..){2,12}$/.test(request.bson.toString('hex'));
    return isCutInId && answer.kind === 'error' ? { kind: 'value', value: stdClass([]) } : answer;
  }),
  mutant(
    'encode/resave/same-bytes',
    'cuts code at a NUL when it saves it again',
    at(
      'resave',
      onWritten((value) => value.kind === 'code' && { ...value, code: value.code.replace(/\0.*/s, '') }),
    ),
  ),
  mutant(
    'decode/type/binary',
    'reads a Binary of subtype 9 as a generic one',
    onDecoded((value) => value.kind === 'binary' && value.subtype === 9 && { ...value, subtype: 0 }),
  ),
];

const CALLS = [
  mutant(
    'encode/filter/document',
    "sends delete()'s empty filter as an array",
    at(
      'delete',
      onAnswer((answer) => answer.kind === 'bson' && answer.bson.length === 5 && { ...answer, isPipeline: true }),
    ),
  ),
  mutant('decode/cursor/empty-batch', 'ends a cursor at an empty batch', async (request, next) =>
    request.op === 'decode' && request.steps?.emptyBatches ? { kind: 'value', value: NULL } : next(request),
  ),
  mutant(
    'encode/bulk/nothing-queued',
    'keeps a delete that it refused',
    at(
      'delete',
      onAnswer((answer) => answer.kind === 'error' && { ...answer, queued: 1 }),
    ),
  ),
  mutant(
    'encode/int/int64',
    'cuts a comment to 32 bits',
    at(
      'comment',
      onValue((value) => value.kind === 'int' && int(BigInt.asIntN(32, value.value))),
    ),
  ),
  mutant(
    'encode/insert/returns-id',
    'has an insert() that returns another id than it sent',
    onAnswer(
      (answer) =>
        answer.kind === 'bson' &&
        answer.returned?.kind === 'objectId' && { ...answer, returned: { kind: 'objectId', hex: 'f0'.repeat(12) } },
    ),
  ),
  mutant(
    'encode/packed-array/not-list',
    'has a PackedArray::fromPHP() that drops keys',
    at(
      'packedArray',
      onValue((value, { path }) => path.length === 0 && value.kind === 'array' && list(valuesOf(value))),
    ),
  ),
  mutant(
    'decode/element/absent',
    'gives null for an absent offset',
    at(
      'offset',
      onAnswer((answer) => answer.kind === 'error' && answer.className === RUNTIME && { kind: 'value', value: NULL }),
    ),
  ),
  mutant(
    'decode/element/present',
    'has a has() that throws',
    at(
      'has',
      onAnswer((answer) => answer.kind === 'value' && thrown(RUNTIME)),
    ),
  ),
  mutant(
    'decode/element/again',
    'has an iterator that does not rewind',
    at(
      'iteratorTwice',
      onAnswer((answer) => answer.kind === 'value' && { ...answer, value: array([]) }),
    ),
  ),
  mutant('decode/effect/unchanged', "writes through a type map's reference", async (request, next) => {
    const answer = await next(request);
    const isWritten = request.op === 'decode' && entryAt(request.typeMap, 'root')?.[1].reference;
    return isWritten && answer.kind === 'value' ? { ...answer, changed: true } : answer;
  }),
];

export const MULTIPLIED_MUTANTS: readonly Mutant[] = [...POSITIONS, ...LOOK_ALIKES, ...CUTS_AND_CONTENTS, ...CALLS];
