import assert from 'node:assert/strict';
import { serialize } from 'bson';
import { check, Skip, toBsonValue, type Codec } from 'php-bson-conformance/suite';

const flatEncoder: Codec = {
  name: 'flat encoder',
  version: '1.0',
  features: ['encode'],
  encode(value) {
    if (value.kind !== 'array') throw new Skip('only arrays');
    const fields = value.entries.map(([key, field]) => [key, toBsonValue(field)] as const);
    if (fields.some(([, field]) => field === undefined)) throw new Skip('only flat ones');
    return serialize(Object.fromEntries(fields));
  },
};

const report = await check(flatEncoder, { runs: 20, only: ['encode/key/integer-order'] });
assert.equal(report.verdict, 'fail');
console.log(report.rules[0]?.failure?.input); // fromPHP(['a' => null, 0 => null])
