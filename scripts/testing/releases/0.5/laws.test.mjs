import { test } from 'node:test';
import * as fc from 'fast-check';
import { LAWS, ReferenceCodec } from 'php-bson-conformance/suite';

const codec = new ReferenceCodec();

for (const law of LAWS) {
  test(law.statement, async (context) => {
    const reason = await law.whyNotCheckable(codec);
    if (reason) return context.skip(reason);
    await fc.assert(law.property(codec), { numRuns: 20 });
  });
}
