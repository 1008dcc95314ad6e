import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { tempFile, tempFolder } from '../../../scripts/dev/testing/cli.js';
import { readBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { packagePath } from '../../../vectors/package-files.js';
import { bsonDocument } from '../../generators/index.js';
import { classes, folderOf, holding } from '../testing/entities.js';
import { loadSamples, saveSamples } from './sample-files.js';

const FORMAT_1 = packagePath('properties', 'classes', 'testing', 'samples-of-format-1.json');
const gate = (folder, samples, ...flags) => classes(folder, '--samples', samples, ...flags);

test('a file of format 1 opens whole, however an editor saved it', () => {
  const text = readFileSync(FORMAT_1, 'utf8');
  const bytes = JSON.parse(text).samples.map(({ bson }) => Buffer.from(bson, 'base64'));
  const saved = [text, `\ufeff${text.replaceAll('\n', '\r\n')}`, JSON.stringify(JSON.parse(text))];
  for (const content of saved)
    assert.deepEqual(
      loadSamples(join(tempFile('A.json', content), '..'))[0].samples.map((each) => each.bytes),
      bytes,
    );
});

test('any document comes out of its file byte for byte', () => {
  const folder = tempFolder();
  fc.assert(
    fc.property(fc.array(bsonDocument(), { maxLength: 3 }), (all) => {
      const samples = all.map(writeBson).map((bytes) => ({ bytes, tree: readBson(bytes) }));
      saveSamples({ path: join(folder, 'A.json'), className: 'A', samples });
      assert.deepEqual(loadSamples(folder)[0].samples, samples);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a damaged file, a wrong flag or a report in its place gets an error, and no file changes', async () => {
  const text = readFileSync(FORMAT_1, 'utf8');
  const app = folderOf({ App: holding('int') });
  for (const [content, message] of [
    [
      text.replace('  "samples"', '<<<<<<< HEAD\n  "samples"'),
      /merge conflict at line 4\. Both sides may have been deployed/,
    ],
    [text.slice(0, -20), /not valid JSON/],
    ['', /the file is empty/],
    [text.replace('"foo"', '"bar"'), /sample 1 is damaged or was edited: its "document" is not/],
    [text.replace(/"bson": "..../, '"bson": "'), /sample 1 is damaged or was edited: its "bson" is not valid/],
    [text.replace('"format": 1', '"format": 2'), /has format 2.*upgrade/],
    ['{ "format": 1, "known": [] }', /a baseline of the classes command, and no samples file/],
  ]) {
    const file = tempFile('A.json', content);
    const { code, stderr } = await gate(app, join(file, '..'), '--update-samples');
    assert.deepEqual([code, readFileSync(file, 'utf8')], [2, content]);
    assert.match(stderr, message);
  }
  const [file, absent] = [tempFile('A.json', text), join(tempFolder(), 'absent')];
  assert.match((await gate(app, join(file, '..'), '--markdown', file)).stderr, /is given for two purposes/);
  assert.match((await gate(app, file)).stderr, /not a folder/);
  assert.match((await gate(app, absent)).stderr, /does not exist; add --update-samples/);
  assert.match((await classes(app, '--update-samples')).stderr, /needs --samples DIR/);
  assert.ok(!existsSync(absent));
});
