import assert from 'node:assert/strict';
import type { Codec } from '../../../properties/implementations/in-process.js';
import { ReferenceCodec } from '../../../properties/implementations/reference.js';
import { InvalidArgumentException, toPHP, UnexpectedValueException } from '../../../reference/index.js';
import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { childrenOf, isContainer, type Value } from '../../../vectors/value.js';

const reference = new ReferenceCodec();

function levelsOf(value: Value): number {
  return Number(isContainer(value)) + childrenOf(value).reduce((most, child) => Math.max(most, levelsOf(child)), 0);
}

/** Reads each document under the lowest `maxDepth` that it fits, and has it refused under the next. */
export function tightestLimitCodec(): Codec {
  return {
    name: 'reference, at its limit',
    version: '',
    features: reference.features.filter((feature) => feature !== 'encode'),
    decode(bytes, typeMap, as) {
      const tree = tryReadBson(Buffer.from(bytes));
      const decoded = reference.decode(bytes, typeMap, as);
      if (tree instanceof BsonFlaw || typeMap.entries.length > 0) return decoded;
      const maxDepth = levelsOf(tree) - 1;
      assert.doesNotThrow(() => toPHP(bytes, {}, { maxDepth }));
      assert.throws(
        () => toPHP(bytes, {}, { maxDepth: maxDepth - 1 }),
        maxDepth > 0 ? UnexpectedValueException : InvalidArgumentException,
      );
      return decoded;
    },
  };
}
