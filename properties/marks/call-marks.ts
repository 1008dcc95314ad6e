import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { carries, isCursor, type Via } from '../../vectors/entry-points.js';
import { INVALID_ARGUMENT, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import { childrenOf, isContainer, isPacked, someValue, type Entry, type Value } from '../../vectors/value.js';
import type { Case, DecodeCase } from '../cases/case.js';
import { fieldsOf } from '../cases/counterparts.js';
import { markFeatures } from './feature-marks.js';
import type { Marks, Site } from './marks.js';

// What a call adds to a case's marks, and the cases that it can't carry.

/** A driver adds these to a command, or reads them there. */
export const DRIVER_FIELDS = /^(\$db|\$clusterTime|\$readPreference|lsid|txnNumber|apiVersion)$/;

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
  if (!via) return;
  if (!carries(via, testCase.op)) marks.unsupported(undefined);
  else if (testCase.op === 'decode') markRead(testCase, via, marks);
  else if (via !== 'function' && via !== 'document') markWrite(testCase.value, via, marks);
}

function markRead({ document, typeMap, as, steps }: DecodeCase, via: Via, marks: Marks): void {
  if ((steps && !isCursor(via)) || (as && isCursor(via))) marks.unsupported(undefined);
  if (via === 'get' || via === 'iterator') {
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
  if (steps.before.length > 0 || steps.batched)
    marks.value(steps.afterError ? 'decode/cursor/after-error' : 'decode/cursor/independent', undefined);
  if (steps.firstTypeMap) marks.value('decode/cursor/type-map', undefined);
  const earlier = marks.blank();
  for (const each of steps.before) markFeatures(each, undefined, earlier);
  // The type map meets those documents too, so nothing in it may be refused.
  if (earlier.isUnsupported || marks.refusals.size > 0) marks.unsupported(undefined);
}

function markWrite(root: Value, via: Via, marks: Marks): void {
  const fields = rootFields(root, marks);
  // Drivers check the keys of what they send, on purpose.
  const hasOddKey = ['encode/key/empty', 'encode/key/invalid-utf8', 'encode/string/overlong-null'].some((rule) =>
    marks.has(rule),
  );
  if (hasOddKey || marks.has('encode/type/corrupt-document')) marks.tolerate(INVALID_ARGUMENT);
  if (root.kind === 'packedArray' || marks.has('encode/nesting/limit')) marks.unsupported(undefined);
  // A hook may fail before its keys can be seen.
  if (marks.refusals.size > 0 && fields.length === 0) return;
  if (via === 'insert') {
    marks.whole('encode/insert/one-id');
    const [id, second] = fields.filter(([key]) => key === '_id');
    if (second) marks.unsupported(undefined);
    else if (id) markReturnedId(id, root, marks);
  }
  if (via === 'command') {
    if (fields.length === 0 && !isPersistable(root, marks)) marks.unsupported(undefined);
    for (const entry of fields)
      if (entry[0].startsWith('$') || DRIVER_FIELDS.test(entry[0])) keepOut(entry, root, marks);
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

function markUpdate(root: Value, fields: readonly Entry[], marks: Marks): void {
  const isOperator = ([key, value]: Entry): boolean =>
    /^\$(set|push|setOnInsert|addToSet)$/.test(key) && isDocument(value, marks);
  const isStage = ([, stage]: Entry): boolean =>
    stage.kind === 'array' && stage.entries.length === 1 && stage.entries.every(isOperator);
  if (fields.length > 0 && fields.every(isOperator)) return marks.value('encode/update/operators', undefined);
  if (root.kind === 'array' && fields.length > 0 && isPacked(fields) && fields.every(isStage)) {
    return marks.value('encode/update/pipeline', undefined);
  }
  marks.whole('encode/update/replacement');
  // What starts like a pipeline or like operators, and is neither, has no right result.
  if (fields[0]?.[0] === '0') keepOut(fields[0], root, marks);
  for (const entry of fields) {
    if (entry[0].startsWith('$')) keepOut(entry, root, marks);
    else if (entry[0].includes('$')) marks.key('encode/update/dollar-inside', entry);
  }
}

function isPersistable(value: Value, { limits }: Marks): boolean {
  return value.kind === 'object' && limits.classes.implements(value.className, 'Persistable');
}

function isDocument(value: Value, marks: Marks): boolean {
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
  // The extension writes it at the root of fromPHP(), and refuses it here on purpose.
  if (content.kind === 'packedArray') marks.tolerate(UNEXPECTED_VALUE);
  // A driver may read raw bytes on their way, and make of repeated keys what it likes.
  const repeats = (value: Value): boolean => isContainer(value) && new Map(value.entries).size < value.entries.length;
  if (someValue(tree, repeats)) marks.tolerate(UNEXPECTED_VALUE);
  return tree.kind === 'object' ? tree.entries : [];
}
