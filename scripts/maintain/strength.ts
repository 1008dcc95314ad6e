// Puts every mutant to a default run on three seeds, and to parts of the suite alone: npm run strength
import { referenceImplementation } from '../../properties/implementations/reference.js';
import { MUTANTS } from '../../properties/mutants/index.js';
import { layered, type Mutant } from '../../properties/mutants/mutant.js';
import { checkWith } from '../../properties/runner/check.js';
import type { InternalOptions } from '../../properties/runner/options.js';
import { manualVectors } from '../../vectors/vector.js';
import { markdownTable } from '../cli/formats/markdown.js';

const WHOLE_RUNS = [1, 2, 3].map((seed): [string, InternalOptions] => [`a default run, seed ${seed}`, { seed }]);
const PARTS: [string, InternalOptions][] = [
  ['all vectors alone', { runs: 0 }],
  ["the manual's 43 vectors alone", { runs: 0, builtInVectors: manualVectors() }],
  ['the laws alone', { builtInVectors: [] }],
  ['the laws alone, without the differential one', { builtInVectors: [], differential: false }],
];

async function redRules({ layer }: Mutant, options: InternalOptions): Promise<string[]> {
  const report = await checkWith(layered(referenceImplementation(), layer), { strict: true, ...options });
  return report.rules.filter(({ status }) => status === 'fail').map(({ id }) => id);
}

const wanted = process.argv.slice(2);
const rows: string[][] = [];
for (const [name, options] of [...WHOLE_RUNS, ...PARTS].filter(
  ([each]) => wanted.length === 0 || wanted.some((word) => each.includes(word)),
)) {
  const counts = { caught: 0, right: 0, one: 0, two: 0, more: 0 };
  const isWhole = options.seed !== undefined;
  for (const mutant of MUTANTS) {
    // A longer run begins with the cases of a shorter one, so to catch a mutant the shorter will often do.
    const soon = isWhole ? [] : await redRules(mutant, { runs: 25, ...options });
    const red = soon.length > 0 ? soon : await redRules(mutant, options);
    if (red.length > 0) counts.caught++;
    if (red.includes(mutant.rule)) counts.right++;
    if (red.length > 0) counts[red.length === 1 ? 'one' : red.length === 2 ? 'two' : 'more']++;
    if (isWhole && (red.length > 2 || !red.includes(mutant.rule))) {
      console.error(`${name}: "${mutant.mistake}" turned red: ${red.join(', ') || 'nothing'}`);
      process.exitCode = 1;
    }
  }
  rows.push([
    name,
    String(counts.caught),
    ...(isWhole ? [String(counts.right), `${counts.one} / ${counts.two} / ${counts.more}`] : ['', '']),
  ]);
}
console.log(
  markdownTable([`of ${MUTANTS.length} mutants`, 'caught', 'right rule blamed', 'one / two / more rules red'], rows),
);
