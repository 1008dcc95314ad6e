import { writeBson } from '../../vectors/bson/write-bson.js';
import { INVALID_ARGUMENT, thrown, TYPE_ERROR, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { pclassName } from '../../vectors/pclass.js';
import { isContainer, someValue, stdClass, type Value } from '../../vectors/value.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Implementation } from '../implementations/implementation.js';
import { referenceImplementation, type ReferenceOptions } from '../implementations/reference.js';
import { layered, onDocument, onWritten, type Layer } from './mutant.js';
import { isPersistable, withEntries } from './shapes.js';

const LIMITS = { classes: BUILT_IN_CLASSES, avoided: new Set<string>() };

const pclassLast: Layer = (request, next) => {
  const isWritten = (name: string | undefined): boolean =>
    request.op === 'encode' && markCase(request, LIMITS).marks.persistables.has(name ?? '');
  const hasOwnPclass = (value: Value): boolean =>
    'hex' in value
      ? value.kind !== 'binary' && value.hex.includes('5f5f70636c617373')
      : isContainer(value) && value.entries.some((entry) => isWritten(pclassName(entry)));
  // From the bytes alone, a __pclass that is data can't be told from a Persistable's.
  if (request.op !== 'encode' || !someValue(request.value, isPersistable) || someValue(request.value, hasOwnPclass))
    return next(request);
  return onWritten((value) => {
    const first = value.kind === 'object' ? value.entries[0] : undefined;
    return (
      isContainer(value) &&
      first &&
      isWritten(pclassName(first)) &&
      withEntries(value, (entries) => [...entries.slice(1), first])
    );
  })(request, next);
};

const refusesBsonPaths: Layer = async (request, next) => {
  const isBson = (mapping: Value): boolean => mapping.kind === 'string' && mapping.value.toLowerCase() === 'bson';
  return request.op === 'decode' && fieldPathsOf(request.typeMap).some(([, mapping]) => isBson(mapping))
    ? thrown(INVALID_ARGUMENT)
    : next(request);
};

const throwsTypeError: Layer = async (request, next) => {
  const answer = await next(request);
  return answer.kind === 'error' && answer.message.includes('did not return') ? thrown(TYPE_ERROR) : answer;
};

const writesOddText: Layer = async (request, next) => {
  const [entry, ...others] = request.op === 'encode' && request.value.kind === 'array' ? request.value.entries : [];
  const isOdd =
    entry &&
    others.length === 0 &&
    (!entry[0].isWellFormed() || (entry[1].kind === 'string' && entry[1].value === '\udcc0\udc80'));
  return isOdd ? { kind: 'bson', bson: writeBson(stdClass([entry])) } : next(request);
};

/** Reads the bytes before it looks at the type map, so of two faults it meets the other first. */
const checksBytesFirst: Layer = async (request, next) => {
  const plain =
    request.op === 'decode'
      ? await next({ ...request, typeMap: { kind: 'array', entries: [['root', { kind: 'string', value: 'bson' }]] } })
      : undefined;
  return plain?.kind === 'error' && plain.className === UNEXPECTED_VALUE ? plain : next(request);
};

/** As the extension's newer source does. */
const refusesOddUuids: Layer = async (request, next) => {
  const answer = await next(request);
  const isOdd = (value: Value): boolean => value.kind === 'binary' && value.subtype === 4 && value.hex.length !== 32;
  return answer.kind === 'value' && someValue(answer.value, isOdd) ? thrown(UNEXPECTED_VALUE) : answer;
};

/** Keeps one of the fields that have the same key, except in bytes that stay bytes. */
function keeping(find: 'findIndex' | 'findLastIndex'): Layer {
  const once = onDocument(
    (value) =>
      value.kind === 'object' &&
      withEntries(value, (entries) =>
        entries.filter(([key], index) => entries[find](([other]) => other === key) === index),
      ),
  );
  const isBson = (value: Value): boolean => value.kind === 'string' && value.value.toLowerCase() === 'bson';
  return (request, next) =>
    request.op === 'decode' && !someValue(request.typeMap, isBson) ? once(request, next) : next(request);
}

const correct =
  (options: ReferenceOptions, ...layers: Layer[]) =>
  (): Implementation =>
    layered(referenceImplementation(options), ...layers);

/** Implementations that are right, though they don't answer as the reference does. None may be blamed. */
export const ALTERNATIVES: Readonly<Record<string, () => Implementation>> = {
  'writes __pclass last': correct({}, pclassLast),
  'refuses "bson" in field paths': correct({}, refusesBsonPaths),
  'throws TypeError for a wrong return type': correct({}, throwsTypeError),
  'gives Int64 objects, and writes a PackedArray at the root': correct({ int64: 'object' }),
  'takes a null field path for the built-in default': correct({ nullFieldPath: 'default' }),
  'writes keys that are not UTF-8, and C0 80': correct({}, writesOddText),
  'meets the other of two faults first': correct({}, checksBytesFirst),
  'refuses a UUID that is not 16 bytes': correct({}, refusesOddUuids),
  'keeps the first of two fields': correct({}, keeping('findIndex')),
  'moves a repeated key to its last place': correct({}, keeping('findLastIndex')),
  'stops at 100 levels both ways': correct({ maxDepth: 100 }),
  'goes to 1000 levels both ways': correct({ maxDepth: 1000 }),
  'takes every alternative at once': correct(
    { int64: 'object', nullFieldPath: 'default', maxDepth: 100 },
    ...[pclassLast, refusesBsonPaths, throwsTypeError, writesOddText, checksBytesFirst],
  ),
};
