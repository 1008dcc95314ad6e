// A service as a user would write it. types.long.test.ts compiles it under --strict, and runs it.
import { BSON, type Collection, type Double, type Int32, type ObjectId, type UUID } from 'mongodb';
import { PhpBridge } from '../index.js';

interface Row {
  _id?: ObjectId;
  name: string;
  visits: number;
  tags: string[];
}

export async function serve(users: Collection<Row>): Promise<string> {
  const php = new PhpBridge(BSON);
  const row: Row = { name: 'Ana', visits: 5000000000, tags: [] };
  await users.insertOne(php.document(row));
  const raw = await users.findOne(php.document({ name: 'Ana' }), { raw: true });
  if (!raw) return 'nobody';
  const user = php.read<Row>(raw);
  const filter = php.document({ name: 'Ana' });
  filter.visits = 4;
  await users.deleteMany({ ...filter });
  await users.insertMany([php.document(user), php.document(php.read(raw))]);
  await users.replaceOne(php.document({ _id: php.read(raw).get('_id') }), php.document(user));
  await users.updateOne({ _id: php.value(user.get('_id')) }, php.document({ $set: { name: 'Eva' } }));
  await users.updateOne(
    { _id: user.get('_id') },
    { $push: { tags: php.value('new') }, $inc: { visits: php.value(2 ** 40) } },
  );
  return user.get('name').toUpperCase();
}

export function textOf(php: PhpBridge, raw: Uint8Array): unknown[] {
  const row = php.read<{ id: UUID; photo: Buffer; match: RegExp }>(raw);
  // @ts-expect-error It is a Binary.
  const hex = row.get('id').toHexString();
  return [hex, row.get('id').toUUID().toHexString(), row.get('photo').sub_type, row.get('match').pattern];
}

export function sumOf(php: PhpBridge, raw: Uint8Array): number {
  const row = php.read<{ price: Double; count: Int32; 30: string }>(raw);
  return row.get('price').valueOf() * row.get('count').valueOf() + row.set(10, 'x').get(30).length;
}

export function mistakes(php: PhpBridge, users: Collection<Row>, raw: Uint8Array): unknown[] {
  const user = php.read<Row>(raw);
  // @ts-expect-error The type has get() and set(), which work for any name.
  user.name = 'x';
  // @ts-expect-error It may be an Int64.
  const visits: number = user.get('visits');
  // @ts-expect-error A row has more fields.
  return [visits, users.insertOne(php.document({ name: 'Ana' }))];
}
