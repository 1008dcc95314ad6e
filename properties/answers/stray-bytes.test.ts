import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { goldenVectors } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { findStrayBytes } from './stray-bytes.js';

const PATH = Array(8).fill('a').join('.');

/** The message as a report has it, if it is blamed. */
function blamed(rule, message) {
  const { request } = goldenVectors().find((vector) => vector.rule === rule);
  const { marks } = markCase(caseOf(request), { classes: BUILT_IN_CLASSES, avoided: new Set() });
  return findStrayBytes(thrown(UNEXPECTED_VALUE, message), marks)?.answer.message;
}

test('a message is blamed for a segment that the document lacks, and for no way of wording it', () => {
  for (const end of [".'", ".\ufffda'\x7f'", '.x\x01'])
    assert.equal(blamed('decode/corrupt/message', `at '${PATH}${end}`), `at '${PATH}.…`);
  for (const end of ["'", '.', '. Sorry', ".b\ufffd'", ".62ff'", ".<invalid>'", ".a.a'"])
    assert.ok(!blamed('decode/corrupt/message', `at '${PATH}${end}`), end);
  assert.ok(!blamed('decode/corrupt/utf8', `at '${PATH}.'`));
});
