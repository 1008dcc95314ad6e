import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { isOption, sendingOf, takesWrapped, type Call } from '../../../vectors/calls.js';
import { INVALID_ARGUMENT, RUNTIME, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import { pclassName } from '../../../vectors/pclass.js';
import {
  childrenOf,
  isContainer,
  isFilledList,
  isPacked,
  soleField,
  someValue,
  type Entry,
  type Value,
} from '../../../vectors/value.js';
import { fieldsOf } from '../counterparts.js';
import type { Marks } from './marks.js';

// What a call that sends its value to the server adds to a case's marks, and the cases that it can't carry.

/** A driver adds these to a command, or reads them there. */
export const DRIVER_FIELDS: ReadonlySet<string> = new Set([
  ...['$db', '$clusterTime', '$readPreference', 'readConcern', 'writeConcern', 'maxTimeMS'],
  ...['lsid', 'txnNumber', 'startTransaction', 'autocommit', 'apiVersion', 'apiStrict', 'apiDeprecationErrors'],
]);

export function markWrite(root: Value, call: Call, marks: Marks): void {
  const { argument } = call;
  const fields = rootFields(root, marks);
  // Drivers check the keys of what they send, on purpose.
  const hasOddKey = (['encode/key/empty', 'encode/key/invalid-utf8', 'encode/string/overlong-null'] as const).some(
    (rule) => marks.has(rule),
  );
  if (hasOddKey || marks.has('encode/type/corrupt-document')) marks.tolerate(INVALID_ARGUMENT);
  if (hasOddKey && argument === 'wrapped value') marks.tolerate(RUNTIME);
  const isPipeline = (argument === 'update' || argument === 'operators') && isPipelineOf(root, fields, marks);
  // A command adds levels of its own. Endless nesting is refused all the same, but costs a crash wherever it is not.
  const isEndlessInsert = argument === 'insertion' && marks.refusals.has('encode/nesting/limit');
  const isTooDeep = marks.has('encode/nesting/limit') && !isEndlessInsert;
  if ((root.kind === 'packedArray' && !isPipeline) || isTooDeep) marks.unsupported(undefined);
  if (argument === 'strict document' && !isDocument(root, marks)) marks.unsupported(undefined);
  const wrapped = soleField(root);
  // A driver may take null for no option at all.
  if (argument === 'wrapped value' && (!wrapped || wrapped.kind === 'null')) marks.unsupported(undefined);
  // The extension takes this for a fault of the option, and not of the value.
  if (argument === 'wrapped value' && wrapped?.kind === 'resource') marks.tolerate(INVALID_ARGUMENT);
  if (argument === 'wrapped list' && !isFilledList(wrapped)) marks.unsupported(undefined);
  const { via } = marks.limits;
  if (isOption(via) && (takesWrapped(via) ? wrapped : root)?.reference)
    marks.value('encode/option/reference', takesWrapped(via) ? fields[0] : undefined);
  markQueue(marks);
  if (isPipeline) return marks.value('encode/update/pipeline', undefined);
  // A hook may fail before its keys can be seen. A driver may then miss the operators first.
  if (marks.refusals.size > 0 && fields.length === 0)
    return argument === 'operators' ? marks.tolerate(INVALID_ARGUMENT) : undefined;
  if (argument === 'insertion') markInsertion(root, fields, marks);
  if (argument === 'command') markCommand(root, fields, marks);
  // The legacy form of a query has its filter and its modifiers under such keys.
  if (argument === 'query') for (const entry of fields) if (entry[0].startsWith('$')) keepOut(entry, root, marks);
  if (argument === 'update' || argument === 'replacement' || argument === 'operators')
    markUpdate(root, isPersistable(root, marks) ? [['__pclass', root], ...fields] : fields, call, marks);
}

/** A value that lies in one of its command's statements was queued by a method of a bulk write. */
function markQueue(marks: Marks): void {
  const isQueued = sendingOf(marks.limits.via)?.path.includes('.');
  if (isQueued && marks.refusals.size + marks.tolerated.size > 0) marks.whole('encode/bulk/nothing-queued');
}

function markCommand(root: Value, fields: readonly Entry[], marks: Marks): void {
  if (fields.length === 0 && !isPersistable(root, marks)) marks.unsupported(undefined);
  for (const entry of fields) if (entry[0].startsWith('$') || DRIVER_FIELDS.has(entry[0])) keepOut(entry, root, marks);
}

function markInsertion(root: Value, fields: readonly Entry[], marks: Marks): void {
  marks.whole('encode/insert/one-id');
  marks.whole('encode/insert/returns-id');
  const [id, second] = fields.filter(([key]) => key === '_id');
  if (second) marks.unsupported(undefined);
  else if (id) markReturnedId(id, root, marks);
}

/** An insert returns its `_id`. A driver may decode it for that, and so call bsonUnserialize(), which may throw. */
function markReturnedId(id: Entry, root: Value, marks: Marks): void {
  if (id[1].kind === 'enum' || isPersistable(id[1], marks)) marks.whole('encode/insert/returned-type');
  if (someValue(id[1], namesAClass)) keepOut(id, root, marks);
  else if (marks.refusals.size === 0 && someValue(id[1], (value) => isPersistable(value, marks)))
    marks.rules.delete('encode/effect/once');
}

function namesAClass(value: Value): boolean {
  if (value.kind === 'document' || value.kind === 'packedArray')
    return someValue(readBsonOrDamage(Buffer.from(value.hex, 'hex')), namesAClass);
  return isContainer(value) && value.entries.some((entry) => pclassName(entry) !== undefined);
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

function markUpdate(root: Value, fields: readonly Entry[], { argument }: Call, marks: Marks): void {
  const areOperators = fields.length > 0 && fields.every((field) => isOperator(field, marks));
  if (argument === (areOperators ? 'replacement' : 'operators')) marks.unsupported(undefined);
  if (areOperators) return marks.value('encode/update/operators', undefined);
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
