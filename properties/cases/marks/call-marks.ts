import { callOf, carries } from '../../../vectors/calls.js';
import { INVALID_ARGUMENT } from '../../../vectors/exchange.js';
import { hasTag } from '../../../vectors/rules.js';
import { isPacked, type Value } from '../../../vectors/value.js';
import type { Case } from '../case.js';
import type { Marks, Site } from './marks.js';
import { markRead } from './read-marks.js';
import { markWrite } from './write-marks.js';

// What a call adds to a case's marks.

const HISTORY_RULES = {
  unset: 'encode/array/history',
  hashed: 'encode/array/history',
  literal: 'encode/array/immutable',
} as const;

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
  if (testCase.op === 'encode' && testCase.changesAfter) marks.value('encode/effect/when', undefined);
  if (marks.rules.has('decode/hook/autoload') || marks.rules.has('decode/pclass/missing-class'))
    marks.whole('decode/effect/class-name');
  if (!via) return;
  if (!carries(via, testCase.op)) return marks.unsupported(undefined);
  const call = callOf(via);
  // An object is the same whichever call takes it, so the plainest calls will do.
  if (testCase.form && call.argument !== 'anything') return marks.unsupported(undefined);
  for (const rule of call.rules) marks.whole(rule);
  // A function returns its bytes at once.
  if (marks.rules.has('encode/effect/when') && call.entryPoint === 'function') marks.unsupported(undefined);
  if (testCase.op === 'decode') markRead(testCase, call, marks);
  else if (call.argument === 'list') markList(testCase.value, marks);
  else if (call.wire) markWrite(testCase.value, call, marks);
  if (call.rules.some((rule) => hasTag(rule, 'own-answer'))) marks.undecided(undefined);
}

function markList(root: Value, marks: Marks): void {
  if (root.kind !== 'array') marks.unsupported(undefined);
  else if (isPacked(root.entries)) marks.whole('encode/packed-array/from-list');
  else marks.refuse('encode/packed-array/not-list', INVALID_ARGUMENT, undefined);
}
