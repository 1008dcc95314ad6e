import fc from 'fast-check';
import { phpImplementation } from 'php-bson-conformance/php';
import { LAWS } from 'php-bson-conformance/suite';

const implementation = phpImplementation(); // the same PHP that "check --php" uses
const law = LAWS.find(({ id }) => id === 'packed-arrays');

try {
  await fc.assert(law.property(implementation), { seed: 1 });
} finally {
  await implementation.stop();
}
