import fc from 'fast-check';
import { phpImplementation } from 'php-bson-conformance/php';
import { LAWS } from 'php-bson-conformance/suite';

const php = phpImplementation();
const law = LAWS.find(({ id }) => id === 'packed-arrays');

await fc.assert(law.property(php), { seed: 1 }).finally(() => php.stop());
