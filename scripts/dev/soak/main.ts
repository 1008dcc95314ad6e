// The campaigns that are too long for CI: npm run soak -- CAMPAIGN. docs/measurements.md says what each measures.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { DEFAULT_RUNS } from '../../../properties/runner/options.js';
import { mutantBugs, portBugs, wirePortBugs } from './bugs.js';
import { strengthOnSource } from './extension-source.js';
import { baselineOfEight, sixAtOnce } from './many-bugs.js';

const count = (value: number): { type: 'string'; default: string } => ({ type: 'string', default: String(value) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sets: count(10),
    seeds: count(50),
    runs: count(DEFAULT_RUNS),
    seed: count(1),
    changes: count(60),
    at: { type: 'string', multiple: true },
  },
});
const [campaign, subject] = positionals;

/** On the project's mutants and on the port's bugs, or on those that the second word names. */
async function onBugs(measure: typeof sixAtOnce): Promise<boolean> {
  const sizes = { sets: Number(values.sets), seeds: Number(values.seeds), runs: Number(values.runs) };
  let holds = true;
  for (const [name, bugs] of Object.entries({ mutants: mutantBugs, port: portBugs, 'wire-port': wirePortBugs }).filter(
    ([each]) => (subject ?? each) === each,
  )) {
    console.log(`On the ${name}:`);
    holds = (await measure(bugs(), sizes)) && holds;
  }
  return holds;
}

const six = (): Promise<boolean> => onBugs(sixAtOnce);
const eight = (): Promise<boolean> => onBugs(baselineOfEight);
const source = (): Promise<boolean> =>
  strengthOnSource(resolve(subject ?? '.'), {
    seed: Number(values.seed),
    changes: Number(values.changes),
    at: values.at,
  });
const both = async (): Promise<boolean> => [await six(), await eight()].every(Boolean);
const run = campaign === undefined ? both : new Map(Object.entries({ six, eight, source })).get(campaign);
if (!run) console.error('Give one of: six, eight, source FOLDER');
process.exitCode = (await run?.()) ? 0 : 1;
