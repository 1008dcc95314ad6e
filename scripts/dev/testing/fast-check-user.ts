// What a user does with the laws and the generators. package.long.test.ts compiles and runs it under each fast-check.
import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import type { Classes } from 'php-bson-conformance/classes';
import * as generators from 'php-bson-conformance/generators';
import { LAWS, phpSource, ReferenceCodec, type Value } from 'php-bson-conformance/suite';

assert.equal(fc.__version.split('.')[0], process.argv[2]);

for (const law of LAWS.filter(({ needs }) => !needs.includes('value-forms')))
  await fc.assert(law.property(new ReferenceCodec()), { seed: 1, numRuns: 20 });

class ListsAsDocuments extends ReferenceCodec {
  override encode(value: Value): Uint8Array {
    const change = (each: Value): Value => {
      if (each.kind !== 'array' && each.kind !== 'object') return each;
      const changed = { ...each, entries: each.entries.map(([key, child]) => [key, change(child)] as const) };
      if (changed.kind === 'array' || !changed.data) return changed;
      const data = change(changed.data);
      return { ...changed, data: data.kind === 'array' ? { ...data, kind: 'object', className: 'stdClass' } : data };
    };
    return super.encode(change(value));
  }
}

const serializable = LAWS.find(({ id }) => id === 'serializable')!;
const failure = await fc.assert(serializable.property(new ListsAsDocuments()), { seed: 1 }).catch((error) => error);
assert.match(failure.message, /Counterexample: \[fromPHP\((\['a' => |\[)new SuiteWriter\(\[\]\)\]\)/);

const [, path] = /path: "(.*?)"/.exec(failure.message)!;
const replay = fc.assert(serializable.property(new ListsAsDocuments()), { seed: 1, path, endOnFailure: true });
await assert.rejects(replay, /after 1 tests[^]*new SuiteWriter\(\[\]\)/);

const withoutClasses = Object.assign(new ReferenceCodec(), { features: ['encode'] as const });
await assert.rejects(fc.assert(serializable.property(withoutClasses)), /^InputError: .* feature classes/);

// Each generator and each law's cases shrink to the end, inside fast-check's own combinators and around them.
const arbitraries: fc.Arbitrary<unknown>[] = [
  ...Object.values(generators).map((generator) => generator()),
  ...LAWS.map(({ cases }) => cases),
];
for (const each of arbitraries) {
  const nested = fc.record({ some: fc.array(fc.option(each), { minLength: 1 }), one: fc.limitShrink(each, 50) });
  await assert.rejects(
    async () =>
      fc.assert(
        fc.property(nested, () => false),
        { seed: 1 },
      ),
    /Shrunk [1-9]/,
  );
}

const pairs = generators
  .packedArray({ leaves: ['int'] })
  .filter(({ entries }) => entries.length > 0)
  .map(phpSource)
  .chain((source) => fc.tuple(fc.constant(source), fc.nat()));
await assert.rejects(
  async () =>
    fc.assert(
      fc.property(pairs, ([source, count]) => source.length + count.valueOf() < 0),
      { seed: 1 },
    ),
  /Counterexample: \[\["\[(0|\[\])\]",0\]\]/,
);

/** Only compiled. The example in docs/classes.md runs the same calls. */
export async function checkAccounts(classes: Classes): Promise<void> {
  const objects = fc.oneof(await classes.arbitrary('Account')).filter(({ php }) => php.length < 100);
  await fc.assert(await classes.property('Account', { objects }));
}
