import { BSON, type Collection } from 'mongodb';
import { PhpBridge } from 'php-bson-conformance/mongodb';

const php = new PhpBridge(BSON);

export async function noteVisit(users: Collection, name: string): Promise<void> {
  const raw = await users.findOne(php.document({ name }), { raw: true });
  if (!raw) return;
  const user = php.read(raw);
  // The driver alone would store this large integer as a double, and PHP would read a float.
  const changes = { seenAtMs: Date.now(), lastItems: user.get('items') ?? [] };
  await users.updateOne(php.document({ _id: user.get('_id') }), php.document({ $set: changes, $inc: { visits: 1 } }));
}
