import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EXTENSIONS, needs } from '../../../scripts/testing/needs.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { int, stdClass } from '../../../vectors/value.js';
import { Application } from '../application.js';
import { judgeReading } from '../laws/judge.js';
import { folderOf, holding } from '../testing/entities.js';
import { readDocument } from './reader.js';

const [{ binary, version }] = EXTENSIONS;

test(
  'a document that no recipe made is read and judged',
  needs(version !== '', 'PHP with ext-mongodb'),
  async (context) => {
    const application = await Application.open({ paths: [folderOf({ App: holding('int') })], php: binary });
    context.after(() => application.process.stop());
    const reading = { className: 'App\\Entity', typeMap: {}, isEmbedded: false };
    const errorsOf = async (key) => {
      const stored = stdClass([[key, int(1)]]);
      const read = await readDocument(application, writeBson(stored), reading);
      return judgeReading({ application, reading, stored }, read).map(({ law, error }) => `${law}: ${error}`);
    };
    assert.deepEqual(await errorsOf('a'), []);
    assert.match((await errorsOf('old')).join(), /^readable: Warning: Undefined array key "a"/);
  },
);
