import assert from 'node:assert/strict';
import fc from 'fast-check';
import { packedArray } from 'php-bson-conformance/generators';
import { LAWS, ReferenceCodec, type ArrayValue } from 'php-bson-conformance/suite';

let lists = packedArray({ maxNodes: 3 });
const typed: fc.Arbitrary<ArrayValue> = lists;
lists = fc.oneof(typed, fc.constant<ArrayValue>({ kind: 'array', entries: [] }));

const [list] = fc.sample(
  packedArray().filter(({ entries }) => entries.length > 1),
  { seed: 1, numRuns: 1 },
);
assert.ok(
  packedArray()
    .shrink(list, undefined)
    .has(({ value }) => value.entries.length === 0)[0],
);

const property: fc.IAsyncProperty<[unknown]> = LAWS[0].property(new ReferenceCodec());
assert.equal((await fc.check(property, { seed: 1, numRuns: 5 })).failed, false);
assert.equal(
  fc.sample(
    lists.map(({ kind }) => kind),
    1,
  )[0],
  'array',
);
