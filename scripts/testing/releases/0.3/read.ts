import assert from 'node:assert/strict';
import { BSON, type Double, type Int32 } from 'mongodb';
import { PhpBridge } from 'php-bson-conformance/mongodb';

const php = new PhpBridge(BSON);
const raw = BSON.serialize({ name: 'Ana', price: new BSON.Double(2), count: 3 });

const item = php.read<{ price: Double; count: Int32 }>(raw);
const count: number = item.get('count').valueOf();
assert.deepEqual([item.get('price').valueOf().toFixed(2), count], ['2.00', 3]);

const frozen = Object.freeze(php.read(raw));
frozen.set('name', 'Eva').set('age', 30).delete('price');
assert.deepEqual({ ...php.document(frozen) }, { name: 'Eva', count: 3, age: 30 });

const marked = Object.assign(php.read(raw), { isSeen: true });
assert.deepEqual([marked.isSeen, JSON.stringify(marked)], [true, '{"name":"Ana","price":2,"count":3}']);
