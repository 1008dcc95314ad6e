import assert from 'node:assert/strict';
import { test } from 'node:test';
import { idsWith, mutantLayer, quickCheck } from '../../scripts/dev/testing/reports.js';
import { takes } from '../../vectors/calls.js';
import { INVALID_ARGUMENT, thrown } from '../../vectors/exchange.js';
import { childrenOf, isPacked } from '../../vectors/value.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered } from '../mutants/mutant.js';
import { check } from './check.js';

const CODE_WITH_A_NUL = '0d6100040000006100620000';

/** What real drivers refuse on purpose, each in one kind of call. */
const REFUSALS = [
  ({ via, value }) => takes(via, 'operators') && value.kind === 'enum',
  ({ via, value }) => takes(via, 'wrapped value') && childrenOf(value)[0]?.kind === 'resource',
  ({ via, value }) => takes(via, 'strict document') && value.kind === 'array' && isPacked(value.entries),
  ({ via, value }) => takes(via, 'insertion') && value.kind === 'document' && value.hex.includes(CODE_WITH_A_NUL),
  ({ via, bson }) => takes(via, 'own command') && bson.length > 5 && bson[5] === 0,
];

test('a driver is not blamed for what its calls are free to refuse', async () => {
  const refusing = (request, next) =>
    REFUSALS.some((refuses) => refuses(request)) ? Promise.resolve(thrown(INVALID_ARGUMENT)) : next(request);
  const { problems } = await check(layered(referenceDriver(), refusing), { strict: true, runs: 0 });
  assert.deepEqual(
    problems.map(({ failure }) => failure.input),
    [],
  );
});

test('a wrong answer about the data, such as the type of a key, loses none and is only a warning', async () => {
  const layers = ['converts anew for each current()', 'whose key() gives an int'].map(mutantLayer);
  const report = await quickCheck(layered(referenceDriver(), ...layers), { runs: 0 });
  assert.deepEqual(
    [report.verdict, idsWith(report, 'fail').sort()],
    ['pass', ['decode/cursor/same-object', 'decode/element/keys']],
  );
});
