import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { EXTENSIONS, needs } from '../../scripts/dev/testing/needs.js';
import { loadClasses } from './index.js';
import { folderOf, holding, keeping } from './testing/entities.js';

const [{ binary, version }] = EXTENSIONS;

test(
  "a user's own test can take the arbitrary and the property",
  needs(version !== '', 'PHP with ext-mongodb'),
  async (context) => {
    const folder = folderOf({
      Zero: holding('?int', { write: '$this->a ?: null' }),
      Rows: holding('array', { doc: 'array<string, int>' }),
      Stamps: holding('int', { write: "$this->a, 'at' => hrtime(true)" }),
      Unwritable: holding('int', { write: "$this->a, 'share' => 1 / $this->a" }),
      Mixed: keeping(
        'public function __construct(private mixed $a) {} private int $lost = 0; public function lose(): void { $this->lost = 1; }',
        ['lost'],
      ),
      Unreached: keeping('private int $a = 0; public function attach(\\PDO $db): void { $this->a = 1; }'),
      Unbuilt: holding('\\PDO'),
    });
    const classes = await loadClasses({ paths: [folder], php: binary });
    context.after(() => classes.stop());
    const [objects, property] = await Promise.all([
      classes.arbitrary('Zero\\Entity'),
      classes.property('\\Zero\\Entity'),
    ]);

    const { counterexample, errorInstance } = await fc.check(property, { seed: 1 });
    assert.deepEqual(counterexample, [{ php: '$entity = new \\Zero\\Entity(0);', variable: '$entity' }]);
    assert.equal(fc.stringify(counterexample[0]), counterexample[0].php);
    assert.match(errorInstance.message, /^Zero\\Entity::\$a: what is read[^]*after {3}null/);
    const others = objects.filter(({ php }) => !php.includes('(0)'));
    await fc.assert(await classes.property('Zero\\Entity', { objects: others }), { seed: 1 });

    await fc.assert(await classes.property('Rows\\Entity', { typeMap: { document: 'array' } }), { seed: 1 });
    await assert.rejects(fc.assert(await classes.property('Rows\\Entity'), { seed: 1 }));
    await fc.assert(await classes.property('Stamps\\Entity'), { seed: 1 });
    const unwritable = await fc.check(await classes.property('Unwritable\\Entity'), { seed: 1 });
    assert.match(unwritable.errorInstance.message, /can be written\n.*Entity\(0\)/);
    // A date in a mixed value is no excuse for another bug of the same object.
    const dated = (await classes.arbitrary('Mixed\\Entity')).filter(({ php }) => /DateTime[^]*lose/.test(php));
    await assert.rejects(fc.assert(await classes.property('Mixed\\Entity', { objects: dated }), { seed: 1 }));
    await assert.rejects(classes.property('Unreached\\Entity'), /No test reaches \$a/);
    await assert.rejects(classes.property('Unbuilt\\Entity'), /can't be built/);
    await assert.rejects(classes.arbitrary('Zero\\Entiti'), /Did you mean Zero\\Entity\?/);
    await assert.rejects(classes.arbitrary('stdClass'), /no concrete class with both hooks/);
  },
);
