import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { toBsonValue } from '../../../properties/implementations/bson-values.js';
import type { Codec } from '../../../properties/implementations/in-process.js';
import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import { Document, PackedArray, toPHP, UnexpectedValueException, type TypeMap } from '../../../reference/index.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import { isContainer, isPacked, someValue, valuesOf, type Value } from '../../../vectors/value.js';
import { assertInstancesAreGuarded } from './ordinary-instances.js';

const values = new ReferenceValues(BUILT_IN_CLASSES);
const options = { classes: values.registry };

/** Decodes, and holds what `JSON.stringify`, `console.log` and mongoose make of the result to the same data. */
export function shownCodec(): Codec {
  return {
    name: 'reference, as it is shown',
    version: '',
    features: VALUE_FEATURES.filter((feature) => feature !== 'encode'),
    decode(bytes, typeMap, as) {
      const map = values.build(typeMap) as TypeMap;
      const raw = (as ? PackedArray : Document).fromBSON(bytes);
      const decoded = as ? raw.toPHP(map, { ...options, int64: 'int' }) : toPHP(bytes, map, options);
      const tree = values.describe(decoded);
      if (!Array.isArray(decoded)) assertShown(decoded, tree);
      if (typeMap.entries.length > 0) return tree;
      for (const [index, [key, field]] of [...raw].entries()) {
        const shown = values.describe(field);
        assert.ok(!isContainer(shown) && (!as || key === String(index)), 'A nested document or array stays bytes');
        if (shown.kind === 'date') assertShown(field, shown);
        if (field instanceof PackedArray) assert.ok(Array.isArray(field.toPHP({ root: 'array' })));
      }
      assertInstancesAreGuarded(bytes);
      assertShown(raw, values.describe(raw.toPHP()));
      assert.equal(inspect(raw), inspect({ [as ? 'PackedArray' : 'Document']: raw.toPHP() }));
      return tree;
    },
  };
}

function assertShown(decoded: unknown, tree: Value): void {
  // mongoose reads this first, and would go on to store no fields.
  assert.throws(() => Reflect.get(decoded as object, '$__'), UnexpectedValueException);
  const hasJsonOfItsOwn = ({ kind }: Value): boolean => ['code', 'dbPointer', 'document', 'packedArray'].includes(kind);
  if (!someValue(tree, hasJsonOfItsOwn)) assert.equal(JSON.stringify(decoded), JSON.stringify(jsonOf(tree)));
}

function jsonOf(value: Value): unknown {
  switch (value.kind) {
    case 'array':
    case 'object':
      return value.kind === 'array' && isPacked(value.entries)
        ? valuesOf(value).map(jsonOf)
        : Object.fromEntries(value.entries.map(([key, child]) => [key, jsonOf(child)]));
    case 'int':
      return Number.isSafeInteger(Number(value.value)) ? Number(value.value) : String(value.value);
    case 'int64':
      return String(value.value);
    case 'date':
      return new Date(Number(value.value)).toJSON() ?? String(value.value);
    case 'undefined':
      return {};
    default:
      return toBsonValue(value);
  }
}
