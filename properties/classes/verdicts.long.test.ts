import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { entitiesSource, FIELD_KINDS } from '../../scripts/bench/entities.js';
import { tempFile } from '../../scripts/testing/cli.js';
import { testEveryExtension } from '../../scripts/testing/needs.js';
import { classes, library } from './testing/entities.js';

const field = fc.record({ kind: fc.constantFrom(...FIELD_KINDS), isWrong: fc.nat(5).map((n) => n === 5) });

testEveryExtension('a class fails if and only if it has a bug, and no sound property is accused', ({ binary }) =>
  fc.assert(
    fc.asyncProperty(fc.array(field, { maxLength: 6 }), fc.nat(), fc.boolean(), async (fields, seed, hasLibrary) => {
      const file = tempFile('Entities.php', entitiesSource([fields]));
      const flags = ['--php', binary, '--seed', String(seed), ...(hasLibrary ? ['--bootstrap', library()] : [])];
      const { of, stdout } = await classes(file, ...flags);
      const { status, problems } = of('Shop\\Entity0');
      const wrong = fields.flatMap(({ isWrong }, index) => (isWrong ? `p${index}` : []));
      assert.equal(status, wrong.length > 0 ? 'fail' : 'pass', stdout);
      assert.deepEqual(
        problems.filter(({ property }) => !wrong.includes(property)),
        [],
        stdout,
      );
    }),
    { seed: 1, numRuns: 25 },
  ),
);
