import { BSON, type Collection } from 'mongodb';
import { PhpBridge } from 'php-bson-conformance/mongodb';

const php = new PhpBridge(BSON); // a second argument takes the options above, such as classes

export async function noteVisit(users: Collection, name: string): Promise<void> {
  const user = await users.findOne({ name });
  if (!user) return;
  // The driver alone would store this large integer as a double, and PHP would read a float.
  await users.updateOne({ _id: user._id }, php.document({ $set: { seenAtMs: Date.now() }, $inc: { visits: 1 } }));
}
