// Puts every mutant to a default run, and to parts of the suite alone: npm run strength -- [WORDS OF A ROW…]
import { referenceImplementation } from '../../properties/implementations/reference.js';
import { referenceDriver } from '../../properties/mutants/driver.js';
import { MUTANTS } from '../../properties/mutants/index.js';
import { withMutants, type Mutant } from '../../properties/mutants/mutant.js';
import type { Report } from '../../properties/report/report.js';
import { checkWith } from '../../properties/runner/check.js';
import type { InternalOptions } from '../../properties/runner/options.js';
import { manualVectors } from '../../vectors/vector.js';
import { markdownTable } from '../cli/formats/markdown.js';

const RUNS: [string, InternalOptions][] = [
  ['a default run', {}],
  ['the fixed cases alone', { runs: 0 }],
  ["the manual's 43 vectors alone", { runs: 0, builtInVectors: manualVectors() }],
  ['the laws alone', { builtInVectors: [] }],
  ['the laws alone, without the differential one', { builtInVectors: [], differential: false }],
];

function run(mutant: Mutant, options: InternalOptions): Promise<Report> {
  return checkWith(withMutants(mutant.needsDriver ? referenceDriver() : referenceImplementation(), [mutant]), {
    strict: true,
    ...options,
  });
}

const wanted = process.argv.slice(2);
const rows: string[][] = [];
for (const [name, options] of RUNS.filter(
  ([each]) => wanted.length === 0 || wanted.some((word) => each.includes(word)),
)) {
  const counts = { caught: 0, right: 0, one: 0, two: 0, more: 0 };
  for (const mutant of MUTANTS) {
    const { verdict, rules, problems = [] } = await run(mutant, options);
    const isRight = rules.some(({ id, status }) => id === mutant.rule && status === 'fail');
    counts.caught += Number(verdict === 'fail');
    counts.right += Number(isRight);
    if (problems.length > 0) counts[problems.length === 1 ? 'one' : problems.length === 2 ? 'two' : 'more']++;
    if (!isRight && !options.builtInVectors)
      console.error(`${name}: "${mutant.mistake}" leaves ${mutant.rule} standing`);
    if (!isRight && name === 'a default run') process.exitCode = 1;
  }
  rows.push([name, String(counts.caught), String(counts.right), `${counts.one} / ${counts.two} / ${counts.more}`]);
}
console.log(
  markdownTable([`of ${MUTANTS.length} mutants`, 'caught', 'its rule fails', 'one / two / more problems'], rows),
);
