import { BSON, type Collection } from 'mongodb';
import { PhpBridge } from 'php-bson-conformance/mongodb';

interface User {
  name: string;
  visits: number;
}

const php = new PhpBridge(BSON); // the second argument takes the options above, such as classes

export async function rename(users: Collection<User>, from: string, to: string): Promise<void> {
  const raw = await users.findOne(php.document({ name: from }), { raw: true }); // find() takes raw too
  if (!raw) return;
  const user = php.read<User>(raw);
  const filter = php.document({ _id: user.get('_id') });
  await users.replaceOne(filter, php.document(user.set('name', to)));
  await users.updateOne(filter, { $inc: { visits: php.value(1) } });
}
