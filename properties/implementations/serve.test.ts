import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cli } from '../../scripts/dev/testing/cli.js';
import { formOf } from '../../vectors/forms/forms.js';

const START = { op: 'start', protocol: 1, classes: [] };
const ENCODE = { op: 'encode', value: { $array: [['a', 1]] } };

async function lastAnswerTo(...messages) {
  const { stdout } = await cli(['adapter'], { input: messages.map((each) => `${JSON.stringify(each)}\n`) });
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

test('a call or a form that was not declared is skipped, with or without a start', async () => {
  for (const before of [[START], []]) {
    for (const [detail, feature] of [
      [{ via: 'insert' }, 'insert'],
      [{ via: 'offsetSet' }, 'element-write'],
      [{ form: 'int64FromInt' }, formOf('int64FromInt').feature],
    ])
      assert.deepEqual(await lastAnswerTo(...before, { ...ENCODE, ...detail }), {
        skip: `this adapter lacks the feature ${feature}`,
      });
    assert.deepEqual(await lastAnswerTo(...before, { ...ENCODE, via: 'document' }), {
      bson: '0c0000001061000100000000',
    });
  }
});
