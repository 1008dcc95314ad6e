import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { readBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { findDifference } from '../../../vectors/difference.js';
import { isContainer, stdClass, valuesIn } from '../../../vectors/value.js';
import { bsonDocument } from '../../generators/index.js';
import { neighboursOf } from './neighbours.js';

test('every value has a neighbour, which is another value and valid BSON', () => {
  fc.assert(
    fc.property(bsonDocument(), (document) => {
      for (const value of valuesIn(document).filter((each) => !isContainer(each))) {
        const neighbours = neighboursOf(value);
        assert.equal(neighbours.length === 0, ['null', 'undefined'].includes(value.kind));
        for (const other of neighbours)
          assert.ok(findDifference(value, readBson(writeBson(stdClass([['a', other]]))).entries[0][1]));
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
