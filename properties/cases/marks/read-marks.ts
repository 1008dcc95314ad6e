import type { Call } from '../../../vectors/calls.js';
import { LOGIC, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import { isPacked } from '../../../vectors/value.js';
import type { DecodeCase } from '../case.js';
import { markFeatures } from './feature-marks.js';
import type { Marks } from './marks.js';

// What a call that decodes adds to a case's marks, and the cases that it can't carry.

export function markRead(testCase: DecodeCase, call: Call, marks: Marks): void {
  const { as, steps } = testCase;
  if ((steps && call.argument !== 'cursor') || (as && !call.readsPackedArray)) marks.unsupported(undefined);
  if (call.entryPoint === 'element') markElements(testCase, marks);
  if (call.argument === 'cursor') markCursor(testCase, marks);
  if (call.entryPoint === 'reply') markReply(testCase, call, marks);
  markKey(testCase, call, marks);
}

/** The reference's `toPHP` can't say what one element gives, so only a vector does. */
function markKey({ document, key }: DecodeCase, { argument }: Call, marks: Marks): void {
  const needsKey = argument === 'one key' || argument === 'write';
  if (key === undefined) return needsKey ? marks.unsupported(undefined) : undefined;
  if (!needsKey && argument !== 'each key') marks.unsupported(undefined);
  const isThere = document.kind === 'object' && document.entries.some(([name]) => name === String(key));
  marks.need('element-access', undefined);
  if (argument === 'write') marks.refuse('decode/element/read-only', LOGIC, undefined);
  else marks.value(isThere ? 'decode/element/present' : 'decode/element/absent', undefined);
  marks.undecided(undefined);
}

/** Elements are read one by one: with no type map, no `__pclass`, and no promise to look at the rest. */
function markElements({ document, typeMap, as }: DecodeCase, marks: Marks): void {
  for (const entry of typeMap.entries) marks.unsupported(entry, 'key');
  const isOpen =
    marks.has('decode/hook/constructor') || marks.repeating.length > 0 || marks.has('decode/nesting/limit');
  const isIndexedOddly =
    marks.has('decode/array/wire-keys') || (as && document.kind === 'object' && !isPacked(document.entries));
  if (isOpen || isIndexedOddly || marks.refusals.size + marks.tolerated.size > 0 || marks.isUndecided)
    marks.unsupported(undefined);
}

/** A driver may meet what is invalid in the code that reads the wire, or while it builds the exception that is asked. */
function markReply({ typeMap }: DecodeCase, { argument }: Call, marks: Marks): void {
  for (const entry of typeMap.entries) marks.unsupported(entry, 'key');
  const isOpen = marks.isUndecided && !marks.has('decode/reply/pclass');
  const mayNotBeSent = argument === 'own command' && marks.has('decode/key/empty');
  if (isOpen || mayNotBeSent || marks.refusals.size + marks.tolerated.size > 0) marks.unsupported(undefined);
}

function markCursor({ document, typeMap, steps }: DecodeCase, marks: Marks): void {
  // A wrong length would break the reply around the document.
  const bytes = document.kind === 'damaged' ? Buffer.from(document.hex, 'hex') : undefined;
  if (bytes && (bytes.length < 5 || bytes.readInt32LE() !== bytes.length)) marks.unsupported(undefined);
  if (!steps) return;
  if (steps.refusedTypeMap) marks.value('decode/cursor/refused-type-map', undefined);
  if (steps.answersKeys || steps.answersSameness) {
    marks.value(steps.answersKeys ? 'decode/cursor/keys' : 'decode/cursor/same-object', undefined);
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
