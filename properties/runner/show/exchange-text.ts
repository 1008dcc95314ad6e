import type { Outcome, Request } from '../../../vectors/exchange.js';
import type { Breakdown } from '../../implementations/implementation.js';
import { bsonText } from './bson-text.js';
import { phpSource } from './php-source.js';
import { abridged, printable, shortClassName } from './printable.js';

const MAX_LENGTH = 1200;

/** The call, as PHP. The BSON of a `decode` is shown as a document. */
export function requestText(request: Request): string {
  if (request.op === 'encode') return `fromPHP(${abridged(phpSource(request.value), MAX_LENGTH)})`;
  const typeMap = request.typeMap.entries.length > 0 ? `, ${abridged(phpSource(request.typeMap), MAX_LENGTH)}` : '';
  return `${request.as ? 'PackedArray::' : ''}toPHP(${abridged(bsonText(request.bson), MAX_LENGTH)}${typeMap})`;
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
