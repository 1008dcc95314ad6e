import { BSON, type Collection } from 'mongodb';
import { PhpBridge } from 'php-bson-conformance/mongodb';

const php = new PhpBridge(BSON); // the second argument takes the options above, such as classes

export async function rename(users: Collection, from: string, to: string): Promise<void> {
  const filter = php.document({ name: from });
  const raw = await users.findOne(filter, { raw: true }); // find() takes raw too
  if (!raw) return;
  const user = php.read(raw);
  await users.updateOne(filter, { $set: { address: php.value(user.get('address')) } });
  user.set('name', to);
  await users.replaceOne(filter, php.document(user)); // or insertOne()
}
