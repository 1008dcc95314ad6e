import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { array, hooked, int, list, NULL, stdClass, string } from '../../vectors/value.js';
import { decoding, encoding, requestOf } from '../cases/case.js';
import { formCase } from '../cases/form-case.js';
import { answerText, requestText } from './exchange-text.js';

const textOf = (testCase, via) => requestText(requestOf(testCase, via));
const FIELDS = array([['b', int(1)]]);

test('a form is shown with its arguments in their places, after its statements', () => {
  assert.equal(
    textOf(formCase('timestampFromStrings', [string('$b'), string('2')])),
    "fromPHP(['a' => new Timestamp('$b', '2')])",
  );
  assert.equal(
    textOf(formCase('scopeChanged', []), 'document'),
    "$o = (object) ['a' => 1]; $j = new Javascript('f', $o); $o->a = 2; Document::fromPHP(['a' => $j])",
  );
  assert.equal(
    textOf(formCase('toDateTime', [{ kind: 'date', value: -1500n }])),
    `toPHP({"a": UTCDateTime(-1500)})->a->toDateTime()->format('Y-m-d H:i:s.u P')`,
  );
});

test('a value that goes to the server is shown with the whole way there', () => {
  const ways = {
    sort: "$query = new Query(['a' => 1], ['sort' => ['b' => 1]]); $manager->executeQuery('db.c', $query)",
    command: "$command = new Command(['b' => 1]); $manager->executeCommand('db', $command)",
    insert: "$bulk->insert(['b' => 1]); $manager->executeBulkWrite('db.c', $bulk)",
    bulkCommandLet:
      "$bulk = new BulkWriteCommand(['let' => ['b' => 1]]); $bulk->deleteOne('db.c', ['a' => 1]); $manager->executeBulkWriteCommand($bulk)",
  };
  for (const [via, text] of Object.entries(ways)) assert.equal(textOf(encoding(FIELDS), via), text);
});

test('an option is shown as a reference, and an argument, which cannot be one, is not', () => {
  const referred = encoding({ ...FIELDS, reference: true });
  assert.match(textOf(referred, 'sort'), /\['sort' => &\$shared1 /);
  assert.match(textOf(referred, 'insert'), /insert\(\$shared1 /);
});

test('a cursor is shown with the method that reads it', () => {
  assert.equal(textOf(decoding(stdClass([])), 'cursor'), 'a cursor over {}, read with toArray()');
  assert.match(textOf(decoding(stdClass([])), 'commandCursor'), /, read with rewind\(\), next\(\) and current\(\)$/);
});

test('an ArrayObject is shown with the element that an adapter gives it, unless it was decoded', () => {
  const value = hooked('Suite\\Php\\BSONDocument', list([NULL]));
  assert.equal(textOf(encoding(value)), 'fromPHP(appended(make(Suite\\Php\\BSONDocument::class, [], [null]), 1))');
  assert.equal(answerText({ kind: 'value', value }), 'new Suite\\Php\\BSONDocument([null])');
});

test('a Decimal128 that no text stands for is shown by its bytes', () => {
  const hex = `${'00'.repeat(15)}fc`;
  const document = stdClass([['a', { kind: 'decimal128', hex }]]);
  assert.equal(textOf(decoding(document)), `toPHP({"a": Decimal128(NaN with the bytes ${hex})})`);
  const raw = { kind: 'document', hex: writeBson(document).toString('hex') };
  assert.equal(textOf(encoding(raw)), `fromPHP(Document::fromBSON(hex2bin('${raw.hex}')))`);
});
