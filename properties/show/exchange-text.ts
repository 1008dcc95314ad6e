import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import {
  callOf,
  isCursor,
  isOption,
  isResave,
  replyOf,
  sendingOf,
  takes,
  takesWrapped,
  type Via,
} from '../../vectors/calls.js';
import type { DecodeRequest, EncodeRequest, Outcome, Request } from '../../vectors/exchange.js';
import { childrenOf, isContainer, valuesOf, type Value } from '../../vectors/value.js';
import type { Breakdown } from '../implementations/implementation.js';
import { bsonText, treeText } from './bson-text.js';
import { callText, keyText } from './call-text.js';
import { formText } from './form-text.js';
import { phpInput, phpSource } from './php-source.js';
import { abridged, abridgedPair, printable, shortClassName } from './printable.js';

const MAX_LENGTH = 400;

const HISTORY_NOTES = {
  unset: ' /* each array had one more element, which was unset */',
  hashed: ' /* each array once had a string key */',
  literal: ' /* a literal under OPcache */',
};

/** What follows in an input is the way to the server, which is the same for all cases of a call. */
export const THEN_SENT = '; $manager->';

/** The variable that holds each operation, how it is sent, and the write that a bulk write gets if the call makes none. */
const WAYS = {
  Query: ['$query', "executeQuery('db.c', $query)", ''],
  Command: ['$command', "executeCommand('db', $command)", ''],
  BulkWrite: ['$bulk', "executeBulkWrite('db.c', $bulk)", "; $bulk->update(['a' => 1], ['$set' => ['a' => 1]])"],
  BulkWriteCommand: ['$bulk', 'executeBulkWriteCommand($bulk)', "; $bulk->deleteOne('db.c', ['a' => 1])"],
} as const;

function encodeText({ value, history, changesAfter, form }: EncodeRequest, via: Via): string {
  if (isResave(via) && value.kind === 'document')
    return callText(via, 'encode', { bson: abridged(bsonText(Buffer.from(value.hex, 'hex')), MAX_LENGTH) });
  const sourceOf = (each: Value): string => abridged(phpInput(each), MAX_LENGTH);
  if (form && isContainer(value)) {
    const sources = new Map(value.entries.map(([key, each]) => [key, sourceOf(each)]));
    return formText(form, sources, (result) => callText(via, 'encode', { value: `['a' => ${result}]` }));
  }
  const argument = sourceOf(takesWrapped(via) ? (childrenOf(value)[0] ?? value) : value);
  // Only an element of an array can be a reference.
  const sources = {
    value: isOption(via) ? argument : argument.replace(/^&/, ''),
    filter: "['a' => 1]",
    database: 'db',
  };
  const call =
    callText(via, 'encode', sources) +
    (history ? HISTORY_NOTES[history] : '') +
    (changesAfter ? ' /* and then each stdClass gets a = 2 */' : '');
  const operation = sendingOf(via)?.sentBy;
  if (!operation) return call;
  const [variable, sending, firstWrite] = WAYS[operation];
  return (call.startsWith('new ') ? `${variable} = ${call}${firstWrite}` : call) + THEN_SENT + sending;
}

/** The call that was made, as PHP. The BSON of a `decode` is shown as a document. */
export function requestText(request: Request): string {
  const via = request.via ?? plainestCallFor(request);
  if (request.op === 'encode') return encodeText(request, via);
  const { as, key } = request;
  const bson = abridged(bsonText(request.bson), MAX_LENGTH);
  const typeMap = request.typeMap.entries.length > 0 ? abridged(phpSource(request.typeMap), MAX_LENGTH) : '';
  if (replyOf(via))
    return `${callText(via, 'decode', {})}, which ${takes(via, 'reply') ? 'the server' : 'the driver'} sent as ${bson}`;
  if (isCursor(via)) return cursorText(request, typeMap);
  const raw = `${as ? 'PackedArray' : 'Document'}::fromBSON(${bson})`;
  // A PackedArray has no function.
  const call = callText(as && takes(via, 'anything') ? 'document' : via, 'decode', {
    bson,
    raw,
    typeMap,
    key: keyText(key) ?? '…',
  });
  if (request.form) return formText(request.form, new Map([['a', `${call}->a`]]));
  return key === undefined && takes(via, 'each key') ? `${call} of each key` : call;
}

/** A vector that is for several calls names none. */
function plainestCallFor(request: Request): Via {
  if (request.op === 'encode') return 'function';
  return request.steps ? 'cursor' : request.key === undefined ? 'function' : 'get';
}

function cursorText({ via = 'cursor', bson, steps }: DecodeRequest, typeMap: string): string {
  const {
    before = [],
    batched,
    batchSize,
    emptyBatches,
    firstTypeMap,
    refusedTypeMap,
    answersKeys,
    answersSameness,
    rereads,
    afterError,
  } = steps ?? {};
  const { wire } = callOf(via);
  const isOfCommand = wire && 'cursorOf' in wire && wire.cursorOf === 'Command';
  const documents = [...before, bson].map((each) => abridged(bsonText(each), MAX_LENGTH));
  const then = rereads
    ? `, and current() of the last document after setTypeMap(${typeMap || '[]'})`
    : ` and before the last document setTypeMap(${typeMap || '[]'})`;
  // As in the PHP adapter's readCursor().
  const takesAll = !isOfCommand && !firstTypeMap && !afterError;
  return [
    answersSameness && 'current() === current() of ',
    answersKeys ? 'the keys of ' : before.length > 0 && 'the last of ',
    `a ${isOfCommand ? 'command ' : ''}cursor over ${documents.join(batched ? ' | ' : ', ')}`,
    batchSize && `, in batches of ${batchSize}`,
    emptyBatches && ', with empty batches',
    firstTypeMap ? `, setTypeMap(${phpSource(firstTypeMap)})${then}` : typeMap && `, setTypeMap(${typeMap})`,
    refusedTypeMap && `, and then a refused setTypeMap(${phpSource(refusedTypeMap)})`,
    !answersKeys && !answersSameness && `, read with ${takesAll ? 'toArray()' : 'rewind(), next() and current()'}`,
  ]
    .filter(Boolean)
    .join('');
}

/** What was expected and what came, with long ones cut to the place where they differ. */
export function answerTexts(
  expected: readonly Outcome[],
  answer: Outcome | Breakdown,
  texts: readonly [expected: string, actual: string] | undefined,
  showsOneField = false,
): { expected: string[]; actual: string } {
  if (texts) return { expected: [printable(texts[0])], actual: printable(texts[1]) };
  const textOf = (outcome: Outcome | Breakdown): string => {
    const tree = showsOneField && outcome.kind === 'bson' ? readBsonOrDamage(outcome.bson) : undefined;
    return tree?.kind === 'object' ? valuesOf(tree).map(treeText).join() || 'nothing' : fullAnswerText(outcome);
  };
  const pairs = expected.map((outcome): [string, string] =>
    outcome.kind === answer.kind
      ? abridgedPair(textOf(outcome), textOf(answer), MAX_LENGTH)
      : [abridged(textOf(outcome), MAX_LENGTH), abridged(textOf(answer), MAX_LENGTH)],
  );
  const [first] = expected;
  // Two documents may read the same and differ in their bytes, as NaNs do.
  if (first?.kind === 'bson' && answer.kind === 'bson' && pairs[0]?.[0] === pairs[0]?.[1])
    pairs[0] = abridgedPair(first.bson.toString('hex'), answer.bson.toString('hex'), MAX_LENGTH);
  return { expected: pairs.map(([text]) => text), actual: pairs[0]?.[1] ?? answerText(answer) };
}

export function answerText(answer: Outcome | Breakdown): string {
  return abridged(fullAnswerText(answer), MAX_LENGTH);
}

function fullAnswerText(answer: Outcome | Breakdown): string {
  if (answer.kind === 'bson') return bsonText(answer.bson);
  if (answer.kind === 'value') return phpSource(answer.value);
  if (answer.kind === 'breakdown') return printable(`the adapter ${answer.message.replace(/\s*\n\s*/g, ' ')}`);
  // A leading backslash tells PHP's own UnexpectedValueException from the driver's.
  const name = /^(UnexpectedValue|InvalidArgument)Exception$/.test(answer.className)
    ? `\\${answer.className}`
    : shortClassName(answer.className);
  return printable(`throws ${name}${answer.message && `: ${abridged(answer.message, 300)}`}`);
}
