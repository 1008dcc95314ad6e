import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NO_VALID_ANSWER } from '../../../properties/answers/mismatch.js';
import { referenceDriver } from '../../../properties/mutants/driver.js';
import { at, layered, onValue } from '../../../properties/mutants/mutant.js';
import { problemFacts } from '../../../properties/report/wording.js';
import { quote } from '../../../properties/show/bson-text.js';
import { phpSource } from '../../../properties/show/php-source.js';
import { abridged, abridgedPair } from '../../../properties/show/printable.js';
import { thrown } from '../../../vectors/exchange.js';
import { bool, int, someValue, string } from '../../../vectors/value.js';
import { mutantLayer, quickCheck, withLayers } from '../../dev/testing/reports.js';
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
      onValue((value) => value.kind === 'timestamp' && int(1)),
    ),
    at(
      'comment',
      onValue((value) => value.kind === 'null' && int(0)),
    ),
    mutantLayer('writes 1.0 as an int'),
  ),
  { runs: 0, only: ['encode/scalar', 'encode/float/whole', 'encode/type/timestamp'] },
);
const groups = indexOf(noticesOf(report));

test('each line of the index says what goes wrong', () => {
  const symptoms = groups.flatMap(({ lines }) => lines.map(({ symptom }) => symptom));
  assert.ok(symptoms.includes('gives 1 instead of 1.0 at "a"'), symptoms.join('\n'));
  assert.ok(symptoms.includes('gives false instead of true at "a"'), symptoms.join('\n'));
});

test('the problems of one entry point stand together, under its name', () => {
  const { lines } = groups.find(({ heading }) => heading?.startsWith('Only in new Command()'));
  assert.deepEqual(lines.map(({ notice }) => notice.id).sort(), ['encode/scalar/bool', 'encode/type/timestamp']);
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
  assert.deepEqual(
    [input, expected, actual],
    [
      "$query = new Query(['a' => 1], ['comment' => [null]]); $manager->executeQuery('db.c', $query)",
      ['[null]'],
      '[0]',
    ],
  );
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

test('what an application would meet comes first, and exceptions from one line stand together', async () => {
  const throwsAt =
    (line, ...kinds) =>
    (request, next) =>
      request.op === 'encode' && someValue(request.value, ({ kind }) => kinds.includes(kind))
        ? { ...thrown('TypeError'), at: { file: 'src/Encoder.php', line } }
        : next(request);
  const changesMinKeys = onValue((value) => value.kind === 'minKey' && int(1));
  const only = ['date', 'regex', 'timestamp', 'min-max-key'].map((name) => `encode/type/${name}`);
  const found = await quickCheck(withLayers(throwsAt(7, 'date', 'timestamp'), throwsAt(9, 'regex'), changesMinKeys), {
    runs: 0,
    only,
  });
  const index = indexOf(noticesOf(found)).map(({ heading, lines }) => [
    heading,
    ...lines.map(({ notice }) => notice.id).sort(),
  ]);
  assert.deepEqual(index.at(-1), ['The next ones take an input that few applications have.', only[3]]);
  assert.deepEqual(index.find(([heading]) => heading?.startsWith('Thrown at src/Encoder.php:7')).slice(1), [
    only[0],
    only[2],
  ]);
  assert.match(terminalReport(found, { notes: [] }), /\n {2}thrown at src\/Encoder.php:9\n/);
});

test('a character that passes for another, or cannot be seen, is escaped in a value', () => {
  for (const code of ['212A', 'A0', '301', '430', '3BF', 'FF41', '2011', '3164', 'FE0F', '200B'])
    assert.equal(phpSource(string(`a${String.fromCodePoint(parseInt(code, 16))}`)), `"a\\u{${code}}"`);
  for (const text of ['café', 'привет', '日本語', '🙂']) assert.equal(phpSource(string(text)), `'${text}'`);
  assert.equal(quote('Tic\u212Aet'), '"Tic\\u{212A}et"');
});

test('a line that says nothing is left out', () => {
  const [problem] = report.problems;
  const labelsWith = (explanation) =>
    problemFacts({ ...problem, failure: { ...problem.failure, explanation } }, report).map(([label]) => label);
  assert.deepEqual([labelsWith(NO_VALID_ANSWER).includes('why'), labelsWith('at "a"').includes('why')], [false, true]);
});
