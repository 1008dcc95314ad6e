import { entryPointOf, isCursor, isResave, takesElement } from '../../vectors/entry-points.js';
import type { Outcome, Request } from '../../vectors/exchange.js';
import { childrenOf } from '../../vectors/value.js';
import type { Breakdown } from '../implementations/implementation.js';
import { bsonText } from './bson-text.js';
import { elementText, resaveText, writeText } from './call-text.js';
import { phpString } from './php-literals.js';
import { phpSource } from './php-source.js';
import { abridged, abridgedPair, printable, shortClassName } from './printable.js';

const MAX_LENGTH = 400;

/** The call that was made, as PHP. The BSON of a `decode` is shown as a document. */
export function requestText(request: Request): string {
  const { via = 'function' } = request;
  if (request.op === 'encode') {
    const value = abridged(phpSource(request.value), MAX_LENGTH);
    return isResave(via) && request.value.kind === 'document'
      ? resaveText(via, abridged(bsonText(Buffer.from(request.value.hex, 'hex')), MAX_LENGTH))
      : writeText(
          via,
          takesElement(via) ? abridged(phpSource(childrenOf(request.value)[0] ?? request.value), MAX_LENGTH) : value,
        );
  }
  const { as, steps, key } = request;
  const bson = abridged(bsonText(request.bson), MAX_LENGTH);
  const typeMap = request.typeMap.entries.length > 0 ? abridged(phpSource(request.typeMap), MAX_LENGTH) : '';
  if (isCursor(via)) {
    const documents = [...(steps?.before ?? []).map((each) => abridged(bsonText(each), MAX_LENGTH)), bson].join(
      steps?.batched ? ' | ' : ', ',
    );
    const setting = steps?.firstTypeMap
      ? `, setTypeMap(${phpSource(steps.firstTypeMap)}) and before the last document setTypeMap(${typeMap || '[]'})`
      : typeMap && `, setTypeMap(${typeMap})`;
    return `${steps?.before.length ? 'the last of ' : ''}a ${via === 'cursor' ? '' : 'command '}cursor over ${documents}${steps?.emptyBatches ? ', with empty batches' : ''}${setting}`;
  }
  if (via === 'function' && !as) return `toPHP(${bson}${typeMap && `, ${typeMap}`})`;
  const raw = `${as ? 'PackedArray' : 'Document'}::fromBSON(${bson})`;
  if (entryPointOf(via) !== 'element') return `${raw}->toPHP(${typeMap})`;
  if (via.startsWith('iterator')) return `${raw}->getIterator()${via === 'iterator' ? '' : ', read twice'}`;
  return key === undefined
    ? `${elementText(via, raw, '…')} of each key`
    : elementText(via, raw, typeof key === 'number' ? String(key) : phpString(key));
}

/** What was expected and what came, with long ones cut to the place where they differ. */
export function answerTexts(
  expected: readonly Outcome[],
  answer: Outcome | Breakdown,
  texts: readonly [expected: string, actual: string] | undefined,
): { expected: string[]; actual: string } {
  if (texts) return { expected: [printable(texts[0])], actual: printable(texts[1]) };
  const pairs = expected.map((outcome): [string, string] =>
    outcome.kind === answer.kind
      ? abridgedPair(fullAnswerText(outcome), fullAnswerText(answer), MAX_LENGTH)
      : [answerText(outcome), answerText(answer)],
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
