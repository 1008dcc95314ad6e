import { constant, constantFrom, integer, oneof, record } from 'fast-check';
import { createHash } from 'node:crypto';
import { referenceDriver } from '../../../properties/mutants/driver.js';
import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { thrown, writeOutcome, writeRequest } from '../../../vectors/exchange.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import { array, NULL, someValue, stdClass } from '../../../vectors/value.js';

export const ENTRY_POINTS = ['function', 'cursor', 'insert'];

const inputs = oneof(
  record({
    op: constantFrom('encode', 'decode'),
    holds: constantFrom('null', 'bool', 'float', 'date', 'regex', 'binary', 'timestamp', 'objectId'),
    via: constantFrom(undefined, ...ENTRY_POINTS),
  }),
  // No part of a case explains this one, so only its exact result can give it away.
  record({ hashIs: integer({ min: 0, max: 39 }) }),
);

/** What an adapter does wrong, and what brings that on. */
export const misbehaviours = record({
  does: constantFrom('answer wrongly', 'refuse', 'skip', 'crash', 'hang'),
  when: oneof(
    { weight: 2, arbitrary: record({ by: constant('input'), input: inputs }) },
    record({ by: constant('count'), every: integer({ min: 20, max: 300 }) }),
    record({ by: constant('earlier request'), input: inputs }),
  ),
});

export const keyOf = (request) => JSON.stringify(writeRequest(request));

function isMeant({ op, holds, via, hashIs }, request) {
  if (hashIs !== undefined) return createHash('sha1').update(keyOf(request)).digest()[0] % 40 === hashIs;
  const value = request.op === 'encode' ? request.value : readBsonOrDamage(request.bson);
  return request.op === op && (via ?? request.via) === request.via && someValue(value, ({ kind }) => kind === holds);
}

function isBroughtOn({ by, input, every }, request, { count, previous }) {
  if (by === 'count') return count % every === 0;
  return by === 'input' ? isMeant(input, request) : !!previous && isMeant(input, previous);
}

function changed(answer, does, index) {
  if (answer.kind === 'breakdown') return answer;
  if (does === 'skip') return { kind: 'skip', reason: 'no' };
  if (does === 'crash' || does === 'hang') return { kind: 'breakdown', cause: does, message: does };
  if (answer.kind !== 'bson' && answer.kind !== 'value') return answer;
  if (does === 'refuse') return thrown('Error');
  const fields = [[`wrong${index}`, NULL]];
  return answer.kind === 'bson'
    ? { kind: 'bson', bson: writeBson(stdClass(fields)) }
    : { kind: 'value', value: array(fields) };
}

const gistOf = (answer) =>
  answer.kind === 'bson' || answer.kind === 'value' ? JSON.stringify(writeOutcome(answer)) : answer.kind;

/**
 * A driver in this process that behaves like one in another: it answers in order, and a crash loses what is in flight and
 * all that it remembered. Its `log` is the oracle. It has each request that was answered, and which misbehaviours changed
 * the answer.
 */
export function misbehaving(all) {
  const driver = referenceDriver();
  const log = [];
  let life = { count: 0 };
  let queue = Promise.resolve();
  async function answerIn(process, request) {
    if (process.hasEnded) return { kind: 'lost' };
    process.count++;
    let answer = await driver.answer(request);
    const changedBy = [];
    for (const [index, misbehaviour] of all.entries()) {
      const before = gistOf(answer);
      if (isBroughtOn(misbehaviour.when, request, process)) answer = changed(answer, misbehaviour.does, index);
      if (gistOf(answer) !== before) changedBy.push(misbehaviour);
    }
    log.push({ request, answer, changedBy });
    process.previous = request;
    process.hasEnded = answer.kind === 'breakdown';
    if (process.hasEnded && life === process) life = { count: 0 };
    return answer;
  }
  return {
    log,
    start: async (classes) => ({ ...(await driver.start(classes)), features: [...VALUE_FEATURES, ...ENTRY_POINTS] }),
    answer(request) {
      const process = life;
      return (queue = queue.then(() => answerIn(process, request)));
    },
    restart: async () => void (life = { count: 0 }),
    stop: () => driver.stop(),
  };
}
