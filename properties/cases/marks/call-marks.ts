import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import {
  carries,
  entryPointOf,
  isCursor,
  isElementWrite,
  needsServer,
  takesElement,
  type Via,
} from '../../../vectors/entry-points.js';
import { INVALID_ARGUMENT, LOGIC, RUNTIME, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import { pclassName } from '../../../vectors/pclass.js';
import { childrenOf, isContainer, isPacked, someValue, type Entry, type Value } from '../../../vectors/value.js';
import type { Case, DecodeCase } from '../case.js';
import { fieldsOf } from '../counterparts.js';
import { markFeatures } from './feature-marks.js';
import type { Marks, Site } from './marks.js';

// What a call adds to a case's marks, and the cases that it can't carry.

/** A driver adds these to a command, or reads them there. */
export const DRIVER_FIELDS: ReadonlySet<string> = new Set([
  ...['$db', '$clusterTime', '$readPreference', 'readConcern', 'writeConcern', 'maxTimeMS'],
  ...['lsid', 'txnNumber', 'startTransaction', 'autocommit', 'apiVersion', 'apiStrict', 'apiDeprecationErrors'],
]);

const HISTORY_RULES = {
  unset: 'encode/array/history',
  hashed: 'encode/array/history',
  literal: 'encode/array/immutable',
};

export function markHooks(op: 'encode' | 'decode', marks: Marks, site: Site): void {
  marks.trait('an object with a hook', site);
  marks.whole(op === 'encode' ? 'encode/effect/once' : 'decode/effect/once');
  if (op === 'decode') marks.whole('decode/effect/order');
}

export function markCall(testCase: Case, marks: Marks): void {
  const { via } = marks.limits;
  marks.whole(testCase.op === 'encode' ? 'encode/effect/unchanged' : 'decode/effect/unchanged');
  if (marks.refusals.has('encode/serializable/exception')) marks.whole('encode/effect/after-throw');
  if (marks.refusals.has('decode/hook/exception')) marks.whole('decode/effect/after-throw');
  if (testCase.op === 'encode' && testCase.history) marks.value(HISTORY_RULES[testCase.history], undefined);
  if (['decode/hook/autoload', 'decode/pclass/missing-class'].some((rule) => marks.rules.has(rule)))
    marks.whole('decode/effect/class-name');
  if (!via) return;
  if (!carries(via, testCase.op)) marks.unsupported(undefined);
  else if (testCase.op === 'decode') {
    markRead(testCase, via, marks);
    markKey(testCase, via, marks);
  } else if (via === 'packedArray') markList(testCase.value, marks);
  else if (needsServer(via)) markWrite(testCase.value, via, marks);
}

function markList(root: Value, marks: Marks): void {
  if (root.kind !== 'array') marks.unsupported(undefined);
  else if (isPacked(root.entries)) marks.whole('encode/packed-array/from-list');
  else marks.refuse('encode/packed-array/not-list', INVALID_ARGUMENT, undefined);
}

/** The reference's `toPHP` can't say what one element gives, so only a vector does. */
function markKey({ document, as, key }: DecodeCase, via: Via, marks: Marks): void {
  const needsKey = via === 'has' || via.endsWith('Or') || isElementWrite(via);
  if (as && via.startsWith('property')) marks.unsupported(undefined);
  if (key === undefined) return needsKey ? marks.unsupported(undefined) : undefined;
  if (entryPointOf(via) !== 'element' || via.startsWith('iterator')) marks.unsupported(undefined);
  const isThere = document.kind === 'object' && document.entries.some(([name]) => name === String(key));
  marks.need('element-access', undefined);
  if (isElementWrite(via)) marks.refuse('decode/element/read-only', LOGIC, undefined);
  else marks.value(isThere ? 'decode/element/present' : 'decode/element/absent', undefined);
  marks.undecided(undefined);
}

function markRead({ document, typeMap, as, steps }: DecodeCase, via: Via, marks: Marks): void {
  if ((steps && !isCursor(via)) || (as && isCursor(via))) marks.unsupported(undefined);
  if (via === 'iteratorTwice') marks.whole('decode/element/again');
  if (entryPointOf(via) === 'element') {
    // Elements are read one by one: with no type map, no `__pclass`, and no promise to look at the rest.
    for (const entry of typeMap.entries) marks.unsupported(entry, 'key');
    const isOpen =
      marks.has('decode/hook/constructor') || marks.repeating.length > 0 || marks.has('decode/nesting/limit');
    const isIndexedOddly =
      marks.has('decode/array/wire-keys') || (as && document.kind === 'object' && !isPacked(document.entries));
    if (isOpen || isIndexedOddly || marks.refusals.size + marks.tolerated.size > 0 || marks.isUndecided)
      marks.unsupported(undefined);
  }
  if (!isCursor(via)) return;
  // A wrong length would break the reply around the document.
  const bytes = document.kind === 'damaged' ? Buffer.from(document.hex, 'hex') : undefined;
  if (bytes && (bytes.length < 5 || bytes.readInt32LE() !== bytes.length)) marks.unsupported(undefined);
  if (!steps) return;
  if (steps.refusedTypeMap) marks.value('decode/cursor/refused-type-map', undefined);
  if (steps.answersKeys) {
    marks.value('decode/cursor/keys', undefined);
    marks.undecided(undefined);
  } else if (steps.before.length > 0 || steps.batched)
    marks.value(steps.afterError ? 'decode/cursor/after-error' : 'decode/cursor/independent', undefined);
  if (steps.emptyBatches) marks.value('decode/cursor/empty-batch', undefined);
  if (steps.firstTypeMap) marks.value(steps.rereads ? 'decode/cursor/current' : 'decode/cursor/type-map', undefined);
  const earlier = marks.blank();
  for (const each of steps.before) markFeatures(each, undefined, earlier);
  marks.needAllOf(earlier, undefined);
  const isCorrupt = marks.refusals.has('general/exception-class') && typeMap.entries.length === 0 && !steps.afterError;
  if (isCorrupt && steps.before.length > 0) marks.refuse('decode/cursor/no-half', UNEXPECTED_VALUE, undefined);
  // The type map meets those documents too, so nothing in it may be refused.
  if (marks.refusals.size > 0 && !isCorrupt) marks.unsupported(undefined);
}

function markWrite(root: Value, via: Via, marks: Marks): void {
  const fields = rootFields(root, marks);
  // Drivers check the keys of what they send, on purpose.
  const hasOddKey = ['encode/key/empty', 'encode/key/invalid-utf8', 'encode/string/overlong-null'].some((rule) =>
    marks.has(rule),
  );
  if (hasOddKey || marks.has('encode/type/corrupt-document')) marks.tolerate(INVALID_ARGUMENT);
  const isPipeline = via === 'update' && isPipelineOf(root, fields, marks);
  if ((root.kind === 'packedArray' && !isPipeline) || marks.has('encode/nesting/limit')) marks.unsupported(undefined);
  if (hasOddKey && via === 'comment') marks.tolerate(RUNTIME);
  if (entryPointOf(via) === 'option') marks.whole('encode/option/value');
  if (takesElement(via) && !holdsOneElement(root, via)) marks.unsupported(undefined);
  if (!takesElement(via) && !['insert', 'update', 'command'].includes(via)) marks.whole('encode/filter/document');
  if (marks.refusals.size > 0 && ['insert', 'update', 'delete'].includes(entryPointOf(via)))
    marks.whole('encode/bulk/nothing-queued');
  if (isPipeline) return marks.value('encode/update/pipeline', undefined);
  // A hook may fail before its keys can be seen.
  if (marks.refusals.size > 0 && fields.length === 0) return;
  if (via === 'insert') {
    marks.whole('encode/insert/one-id');
    marks.whole('encode/insert/returns-id');
    const [id, second] = fields.filter(([key]) => key === '_id');
    if (second) marks.unsupported(undefined);
    else if (id) markReturnedId(id, root, marks);
  }
  if (via === 'command') {
    if (fields.length === 0 && !isPersistable(root, marks)) marks.unsupported(undefined);
    for (const entry of fields)
      if (entry[0].startsWith('$') || DRIVER_FIELDS.has(entry[0])) keepOut(entry, root, marks);
  }
  // The legacy form of a query has its filter and its modifiers under such keys.
  if (via === 'query') for (const entry of fields) if (entry[0].startsWith('$')) keepOut(entry, root, marks);
  if (via === 'update') markUpdate(root, isPersistable(root, marks) ? [['__pclass', root], ...fields] : fields, marks);
}

/** An insert returns its `_id`. A driver may decode it for that, and so call bsonUnserialize(), which may throw. */
function markReturnedId(id: Entry, root: Value, marks: Marks): void {
  if (someValue(id[1], namesAClass)) keepOut(id, root, marks);
  else if (marks.refusals.size === 0 && someValue(id[1], (value) => isPersistable(value, marks)))
    marks.rules.delete('encode/effect/once');
}

function namesAClass(value: Value): boolean {
  if (value.kind === 'document' || value.kind === 'packedArray')
    return someValue(readBsonOrDamage(Buffer.from(value.hex, 'hex')), namesAClass);
  return isContainer(value) && value.entries.some((entry) => pclassName(entry) !== undefined);
}

function holdsOneElement(root: Value, via: Via): boolean {
  const [entry, second] = root.kind === 'array' ? root.entries : [];
  if (!entry || second || !/^[a-z]+$/.test(entry[0]) || entry[1].kind === 'null') return false;
  return (
    via !== 'arrayFilters' || (entry[1].kind === 'array' && entry[1].entries.length > 0 && isPacked(entry[1].entries))
  );
}

function isOperator([key, value]: Entry, marks: Marks): boolean {
  return /^\$(set|push|setOnInsert|addToSet)$/.test(key) && isDocument(value, marks);
}

/** A list of stages, however the list and each stage are given. */
function isPipelineOf(root: Value, fields: readonly Entry[], marks: Marks): boolean {
  const isStage = ([, stage]: Entry): boolean => {
    const [operator, second] = isPersistable(stage, marks) ? [] : rootFields(stage, marks.blank());
    return !!operator && !second && isOperator(operator, marks);
  };
  return !isDocument(root, marks) && fields.length > 0 && fields.every(isStage);
}

function markUpdate(root: Value, fields: readonly Entry[], marks: Marks): void {
  if (fields.length > 0 && fields.every((field) => isOperator(field, marks)))
    return marks.value('encode/update/operators', undefined);
  marks.whole('encode/update/replacement');
  // What starts like a pipeline or like operators, and is neither, has no right result.
  if (fields[0]?.[0] === '0') keepOut(fields[0], root, marks);
  for (const entry of fields) {
    if (entry[0].startsWith('$')) keepOut(entry, root, marks);
    else if (entry[0].includes('$')) marks.key('encode/update/dollar-inside', entry);
  }
}

function isPersistable(value: Value, { limits }: Pick<Marks, 'limits'>): boolean {
  return value.kind === 'object' && limits.classes.implements(value.className, 'Persistable');
}

/** Whether it is written as a document wherever it stands. */
export function isDocument(value: Value, marks: Pick<Marks, 'limits'>): boolean {
  if (value.kind === 'object' && value.data && !isPersistable(value, marks)) {
    return isDocument(value.data, marks);
  }
  return value.kind === 'object' || value.kind === 'document' || (value.kind === 'array' && !isPacked(value.entries));
}

/** An entry inside raw bytes can't be taken out by itself. */
function keepOut(entry: Entry, root: Value, marks: Marks): void {
  const isInTree = [root, ...childrenOf(root)].some((each) => isContainer(each) && each.entries.includes(entry));
  marks.unsupported(isInTree ? entry : undefined, 'key');
}

function rootFields(root: Value, marks: Marks): readonly Entry[] {
  const content = root.kind === 'object' ? (root.data ?? root) : root;
  if (content.kind !== 'document' && content.kind !== 'packedArray') {
    return isContainer(root) ? fieldsOf(root, marks.limits.classes) : [];
  }
  const tree = readBsonOrDamage(Buffer.from(content.hex, 'hex'));
  // A driver may read raw bytes on their way, and make of repeated keys what it likes.
  const repeats = (value: Value): boolean => isContainer(value) && new Map(value.entries).size < value.entries.length;
  if (someValue(tree, repeats)) marks.tolerate(UNEXPECTED_VALUE);
  return tree.kind === 'object' ? tree.entries : [];
}
