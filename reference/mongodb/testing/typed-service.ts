// A service as a user would write it. types.long.test.ts compiles it under --strict, and runs it.
import { BSON, type Collection, type Double, type Int32, type ObjectId, type UUID } from 'mongodb';
import { PhpBridge } from '../index.js';

interface Row {
  _id?: ObjectId;
  name: string;
  visits: number;
  tags: string[];
}

export async function serve(users: Collection<Row>, php = new PhpBridge(BSON)): Promise<string> {
  const row: Row = { name: 'Ana', visits: 5000000000, tags: [] };
  await users.insertOne(php.document(row));
  const raw = await users.findOne(php.document({ name: 'Ana' }), { raw: true });
  if (!raw) return 'nobody';
  const user = php.read<Row>(raw);
  user.visits = Number(user.visits) + 1;
  user.tags.push('seen');
  const filter = php.document({ name: 'Ana' });
  filter.visits = 4;
  await users.deleteMany({ ...filter });
  await users.insertMany([php.document({ ...user, name: 'Eva' }), php.document(php.read(raw))]);
  await users.replaceOne(php.document({ _id: php.read(raw)._id }), php.document(user));
  await users.updateOne({ _id: php.value(user._id) }, php.document({ $set: { name: 'Eva' } }));
  await users.updateOne({ _id: user._id }, { $push: { tags: php.value('new') }, $inc: { visits: php.value(2 ** 40) } });
  return user.name.toUpperCase();
}

export function textOf(php: PhpBridge, raw: Uint8Array): unknown[] {
  const row = php.read<{ id: UUID; photo: Buffer; match: RegExp }>(raw);
  // @ts-expect-error It is a Binary.
  const byte = row.photo.readUInt8(0);
  return [byte, row.id.toHexString(), row.id.toUUID().toHexString(), row.photo.sub_type, row.match.pattern];
}

export function sumOf(php: PhpBridge, raw: Uint8Array): number {
  const row = php.read<{ price: Double; count: Int32; 30: string }>(raw);
  return row.price.valueOf() * row.count.valueOf() + row[30].length;
}

export function mistakes(php: PhpBridge, users: Collection<Row>, raw: Uint8Array): unknown[] {
  const user = php.read<Row>(raw);
  // @ts-expect-error A record has no methods.
  user.set('name', 'x');
  // @ts-expect-error It may be an Int64.
  const visits: number = user.visits;
  // @ts-expect-error A row has more fields.
  return [visits, users.insertOne(php.document({ name: 'Ana' }))];
}
