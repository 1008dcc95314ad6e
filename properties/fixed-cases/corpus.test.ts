import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { deserialize } from 'bson';
import { fromPHP, toPHP } from '../../reference/index.js';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { CORPUS, needsCorpus } from '../../scripts/dev/testing/needs.js';
import { withMutants } from '../../scripts/dev/testing/reports.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { referenceImplementation } from '../implementations/reference.js';
import { checkWith } from '../runner/check.js';
import { loadCorpus } from './corpus.js';

const corpusOnly = (implementation, corpus) =>
  checkWith(implementation, { corpus, runs: 0, builtInVectors: [], strict: true });

test('the reference passes the whole official corpus in both int64 modes', needsCorpus(), async () => {
  for (const int64 of ['int', 'object']) {
    const { corpus } = await corpusOnly(referenceImplementation({ int64 }), loadCorpus(CORPUS));
    assert.deepEqual(corpus, {
      valid: { passed: 728, failed: 0, skipped: 0 },
      decodeErrors: { passed: 75, failed: 0, skipped: 0 },
    });
  }
});

test("the bson package reads the same from the reference's bytes as from the corpus's", needsCorpus(), () => {
  const read = (bytes) => deserialize(bytes, { promoteValues: false, bsonRegExp: true });
  for (const { name, canonical } of loadCorpus(CORPUS).valid) {
    assert.deepEqual(
      read(fromPHP(toPHP(writeBson(canonical), {}, { int64: 'object' }))),
      read(writeBson(canonical)),
      name,
    );
  }
});

test('a corpus case that fails is counted, and blamed on its rule', async () => {
  const file = tempFile('mine.json', {
    valid: [
      { description: 'whole', canonical_bson: '10000000016100000000000000F03F00' },
      {
        description: 'odd key',
        canonical_bson: '10000000046100080000000A30000000',
        degenerate_bson: '10000000046100080000000A78000000',
      },
    ],
    decodeErrors: [{ description: 'type', bson: '0800000042610000' }],
  });
  const { corpus, rules } = await corpusOnly(
    withMutants('writes 1.0 as an int', 'stops quietly'),
    loadCorpus(dirname(file)),
  );
  assert.deepEqual(corpus, {
    valid: { passed: 1, failed: 1, skipped: 0 },
    decodeErrors: { passed: 0, failed: 1, skipped: 0 },
  });
  assert.deepEqual(
    rules.flatMap(({ id, failure }) => (failure ? [[id, failure.foundBy.name]] : [])),
    [
      ['encode/float/whole', 'mine.json: whole'],
      ['decode/corrupt/type', 'mine.json: type'],
    ],
  );
});

test('a folder that is no corpus is refused', () => {
  assert.throws(() => loadCorpus(dirname(tempFile('a.json', {}))), /no corpus test here/);
  assert.throws(
    () => loadCorpus(dirname(tempFile('a.json', { valid: [{ canonical_bson: '00' }] }))),
    /a\.json: at \/valid\/0: .*not valid BSON/,
  );
});
