import assert from 'node:assert/strict';
import { test } from 'node:test';
import { referenceDriver } from '../../../properties/mutants/driver.js';
import { at, layered, onValue } from '../../../properties/mutants/mutant.js';
import { problemFacts } from '../../../properties/report/wording.js';
import { phpSource } from '../../../properties/show/php-source.js';
import { abridged, abridgedPair } from '../../../properties/show/printable.js';
import { bool, int } from '../../../vectors/value.js';
import { mutantLayer, quickCheck } from '../../testing/reports.js';
import { htmlReport } from './html/page.js';
import { markdownReport } from './markdown.js';
import { indexOf, noticesOf } from './notices.js';
import { terminalReport } from './terminal.js';

const negatesBools = onValue((value) => value.kind === 'bool' && bool(!value.value));
const report = await quickCheck(
  layered(
    referenceDriver(),
    at('command', negatesBools),
    at(
      'command',
      onValue((value) => value.kind === 'minKey' && int(1)),
    ),
    at(
      'comment',
      onValue((value) => value.kind === 'null' && int(0)),
    ),
    mutantLayer('writes 1.0 as an int'),
  ),
  { runs: 0, only: ['encode/scalar', 'encode/float/whole', 'encode/type/min-max-key'] },
);
const groups = indexOf(noticesOf(report));

test('each line of the index says what goes wrong', () => {
  const symptoms = groups.flatMap(({ lines }) => lines.map(({ symptom }) => symptom));
  assert.ok(symptoms.includes('gives 1 instead of 1.0'), symptoms.join('\n'));
  assert.ok(symptoms.includes('gives 1 instead of MinKey()'), symptoms.join('\n'));
});

test('the problems of one entry point stand together, under its name', () => {
  const { lines } = groups.find(({ heading }) => heading?.startsWith('Only in new Command()'));
  assert.deepEqual(lines.map(({ notice }) => notice.id).sort(), ['encode/scalar/bool', 'encode/type/min-max-key']);
});

test('every format counts failures and warnings in the same way', () => {
  const terminal = terminalReport(report, { colour: false, verbose: false, notes: [] });
  for (const text of [terminal, markdownReport([report]), htmlReport([report])])
    assert.deepEqual(
      new Set(text.replaceAll('\\', '').match(/\d+ problems \(.*?\)/g)),
      new Set(['4 problems (3 failures and 1 warning)']),
    );
});

test('an option is shown as the user would write it', () => {
  const { input, expected, actual } = report.problems.find(({ rule }) => rule === 'encode/scalar/null').failure;
  assert.deepEqual([input, expected, actual], ["new Query([], ['comment' => [null]])", ['[null]'], '[0]']);
});

test('a Document is shown by its content, unless that would give other bytes', () => {
  assert.equal(phpSource({ kind: 'document', hex: '090000000861000100' }), "Document::fromPHP(['a' => true])");
  const repeatedKey = '0b0000000a61000a610000';
  assert.equal(phpSource({ kind: 'document', hex: repeatedKey }), `Document::fromBSON(hex2bin('${repeatedKey}'))`);
});

test('a text is cut only where that saves space, and never at the difference', () => {
  assert.equal(abridged('x'.repeat(107), 100), 'x'.repeat(107));
  const around = (middle) => `${'x'.repeat(500)}${middle}${'y'.repeat(500)}`;
  const [one, other] = abridgedPair(around('ONE'), around('TWO'), 100);
  assert.ok(one.includes('xONEy') && other.includes('xTWOy') && one.length < 200, one);
});

test("the first frames of a sanitizer's stack are among the facts of a problem", () => {
  const frames = Array.from({ length: 9 }, (_, index) => `    #${index} 0x55d0 in frame${index} src/bson.c:1`);
  const [problem] = report.problems;
  const answer = { breakdown: 'crash', stderr: ['noise', 'READ of size 1', ...frames].join('\n') };
  const facts = problemFacts({ ...problem, failure: { ...problem.failure, answer } }, report).join('\n');
  assert.match(facts, /stack,\| READ of size 1\n[^]*frame0[^]*frame4/);
  assert.doesNotMatch(facts, /noise|frame5/);
});
