import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { takes } from '../../vectors/calls.js';
import { findDifference } from '../../vectors/difference.js';
import type { Outcome } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import type { RuleId } from '../../vectors/rule-id.js';
import { entryAt, isContainer, isPacked, mapValues, someValue, stdClass, type Value } from '../../vectors/value.js';
import type { Marks } from '../cases/marks/marks.js';
import { phpSource } from '../show/php-source.js';
import { abridged } from '../show/printable.js';
import { holdsTheSameData } from './data-loss.js';
import type { Mismatch } from './mismatch.js';

// What a call has to get right beside its bytes.

const AS_ARRAY = ['a BSON document', 'a BSON array'] as const;

export function findPipelineMismatch(answer: Outcome, { limits, rules }: Marks): Mismatch | undefined {
  if (!takes(limits.via, 'update', 'replacement', 'operators') || answer.kind !== 'bson') return undefined;
  const isPipeline = rules.has('encode/update/pipeline');
  if (isPipeline === (answer.isPipeline ?? false)) return undefined;
  return isPipeline
    ? { isHarmless: false, explanation: 'it sent the pipeline as a document', texts: [AS_ARRAY[1], AS_ARRAY[0]] }
    : { isHarmless: false, explanation: 'it sent the document as a pipeline', texts: AS_ARRAY };
}

export function findCallMismatch(
  answer: Outcome,
  [expected]: readonly Outcome[],
  { rules }: Marks,
): Mismatch | undefined {
  const broken = (rule: RuleId, explanation: string, texts?: Mismatch['texts']): Mismatch | undefined =>
    rules.has(rule) ? { rule, explanation, texts, isHarmless: false } : undefined;
  if (answer.kind === 'error' && answer.queued)
    return broken('encode/bulk/nothing-queued', 'it refused the write, and kept it', [
      'count($bulk) is 0',
      `count($bulk) is ${answer.queued}`,
    ]);
  if (answer.kind !== 'bson') return undefined;
  if (answer.isPipeline) return broken('encode/filter/document', 'it sent the document as an array', AS_ARRAY);
  if (rules.has('encode/resave/same-bytes') && expected?.kind === 'bson' && !expected.bson.equals(answer.bson))
    return { explanation: 'it wrote other bytes for the same value', isHarmless: false };
  const sent = answer.returned && readBsonOrDamage(answer.bson);
  const id = sent?.kind === 'object' ? entryAt(sent, '_id')?.[1] : undefined;
  if (!id || !answer.returned) return undefined;
  const types = rules.has('encode/insert/returned-type') && ([typeWhenRead(id), typeOf(answer.returned)] as const);
  if (types && types[0] !== types[1])
    return {
      rule: 'encode/insert/returned-type',
      explanation: 'it returns the _id as another type',
      texts: types,
      isHarmless: true,
    };
  if (isSameId(id, answer.returned)) return undefined;
  const text = (value: Value): string =>
    value.kind === 'objectId'
      ? `an ObjectId${value === id ? ', as it was sent' : ' that was not sent'}`
      : abridged(phpSource(value), 300);
  return broken('encode/insert/returns-id', 'insert() did not return the _id that it sent', [
    text(id),
    text(answer.returned),
  ]);
}

/** As `get_debug_type()` names it. */
function typeOf(value: Value): string {
  return value.kind === 'object'
    ? value.className
    : value.kind === 'enum'
      ? value.enumName
      : value.kind.replace('64', '');
}

/** The type of an `_id` that an enum case or a Persistable was written as. */
function typeWhenRead(sent: Value): string {
  return (sent.kind === 'object' && sent.entries.map(pclassName).findLast(Boolean)) || typeOf(sent);
}

/** It may be returned as it was given or as it decodes, so only its data counts, and only where no class hides that. */
function isSameId(sent: Value, returned: Value): boolean {
  const isOpaque = (value: Value): boolean =>
    value.kind === 'object'
      ? value.className !== 'stdClass'
      : ['enum', 'document', 'packedArray', 'code'].includes(value.kind);
  const isIrregular = (value: Value): boolean =>
    isContainer(value) &&
    (value.kind === 'array' ? !isPacked(value.entries) : new Map(value.entries).size < value.entries.length);
  const dataOf = (value: Value): Value => (isContainer(value) ? stdClass(mapValues(value, dataOf).entries) : value);
  if (someValue(returned, isOpaque) || someValue(sent, isIrregular)) return true;
  return !findDifference(dataOf(sent), dataOf(returned), { isAlike: holdsTheSameData });
}
