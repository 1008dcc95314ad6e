import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { packagePath } from '../../vectors/package-files.js';
import { needs } from '../dev/testing/needs.js';
import { ByteWindow } from './byte-window.js';
import { piecesOf } from './sources.js';

const REAL = packagePath('..', 'shared', 'data', 'mongodump');
const hasRealArchives = needs(existsSync(REAL), 'the archives in ../shared/data/mongodump');

test('a real archive that is cut at any byte is seen to have lost something', hasRealArchives, async () => {
  for (const name of readdirSync(REAL)) {
    const bytes = readFileSync(join(REAL, name));
    for (let length = 0; length < bytes.length; length++) {
      const window = await ByteWindow.open(Readable.from([bytes.subarray(0, length)]), name, async () => undefined);
      let isSeen = false;
      for await (const [, piece] of piecesOf(window, { name, collection: '' }))
        isSeen ||= piece.loss?.kind === 'cut-short';
      assert.ok(isSeen, `${name} at ${length}`);
    }
  }
});
