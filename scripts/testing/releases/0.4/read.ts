import assert from 'node:assert/strict';
import { BSON, type Double } from 'mongodb';
import { Int64 } from 'php-bson-conformance';
import { PhpBridge } from 'php-bson-conformance/mongodb';

const php = new PhpBridge(BSON);
const raw = BSON.serialize({ name: 'Ana', size: 'XL', cents: BSON.Long.fromNumber(5), price: 1.5 });

const item = php.read<{ price: Double }>(raw);
assert.deepEqual([Object.keys(item), item.size], [['name', 'size', 'cents', 'price'], 'XL']);
assert.equal(JSON.stringify(item.get('cents')), '"5"');
assert.throws(() => structuredClone(item.get('cents')));
assert.equal(php.document({ ...item, name: 'Eva' }).name, 'Eva');
assert.throws(() => php.document(Object.assign(php.read(raw), { age: 30 })), /use set/);

const price = item.get('price');
assert.equal(typeof price === 'number' ? price : price instanceof Int64 ? price.toNumber() : price.value, 1.5);
