import assert from 'node:assert/strict';
import { test } from 'node:test';
import { int, stdClass, string } from '../value.js';
import { goldenVectors } from '../vector.js';
import { asArguments, closureOfForm, FORM_NAMES, formOf, partsOfForm, REFUSED, resultOfForm } from './forms.js';

const resultOf = (name, ...values) => resultOfForm(name, asArguments(values));

test('each form has a golden vector, so that the extension has confirmed its row', () => {
  const recorded = new Set(goldenVectors().map(({ request }) => request.form));
  assert.deepEqual(
    FORM_NAMES.filter((name) => !recorded.has(name)),
    [],
  );
});

test('a form has no opinion where the extension looks accidental', () => {
  for (const digits of [' 1', '+1', '01', '-0', '', '1\0x'])
    assert.equal(resultOf('int64FromString', string(digits)), undefined, digits);
  for (const text of ['-NaN', '1\0']) assert.equal(resultOf('decimal', string(text)), undefined, text);
  assert.equal(resultOf('int64Plus', { kind: 'int64', value: 2n ** 63n - 1n }, int(1)), undefined);
  assert.equal(resultOf('binaryOfType', string(''), int(9)), undefined);
  const [decimal, code] = [
    { kind: 'decimal128', hex: '00'.repeat(16) },
    { kind: 'code', code: '', scope: stdClass([]) },
  ];
  for (const value of [decimal, code]) assert.equal(resultOf('equalOthers', value, value), undefined);
});

test('a form takes only its own arguments, by value and under their keys', () => {
  assert.equal(resultOf('int64FromString', string('9223372036854775808')), REFUSED);
  for (const values of [[], [string('1')], [int(1), int(1)], [{ ...int(1), reference: true }]])
    assert.equal(resultOf('int64FromInt', ...values), undefined);
  assert.equal(resultOfForm('int64FromInt', { kind: 'array', entries: [['b', int(1)]] }), undefined);
  assert.equal(resultOfForm('int64FromInt', stdClass([['a', int(1)]])), undefined);
});

test('each argument stands once in its expression, so that a report can put the value there', () => {
  for (const name of FORM_NAMES) {
    const { statements, expression } = partsOfForm(name);
    assert.deepEqual(expression.match(/\$[ab]\b/g) ?? [], ['$a', '$b'].slice(0, formOf(name).parameters.length), name);
    assert.doesNotMatch(statements, /\$[ab]\b/, name);
  }
});

test("a form's statements come before its return", () => {
  assert.match(closureOfForm('toDateTimeAbroad'), /^function \(\$a\) { date_default_\w+\(.*\); return \$a->toDateTime/);
});
