// The campaigns that are too long for CI: npm run soak -- CAMPAIGN. docs/measurements.md says what each measures.
import { resolve } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { fuzzCodec } from '../../../properties/fuzz/fuzz-codec.js';
import { fuzzNotation } from '../../../properties/fuzz/fuzz-notation.js';
import { caseOf } from '../../../properties/cases/case.js';
import { markCase } from '../../../properties/marks/mark-case.js';
import type { Answer } from '../../../properties/implementations/implementation.js';
import { ReferenceEntryPoints } from '../../../properties/implementations/reference-entry-points.js';
import { MUTANTS } from '../../../properties/mutants/index.js';
import { layered, type Layer } from '../../../properties/mutants/mutant.js';
import type { Baseline } from '../../../properties/gate/baseline.js';
import { updatedBaseline } from '../../../properties/gate/update.js';
import type { Report } from '../../../properties/report/report.js';
import { check } from '../../../properties/runner/check.js';
import { DEFAULT_RUNS } from '../../../properties/runner/options.js';
import { findMismatch } from '../../../properties/judge/mismatch.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { phpImplementation } from '../../adapters/php.js';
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
const [campaign, binary] = positionals;
const strict = true;

const baselineOfExtension = async (): Promise<Baseline> =>
  updatedBaseline(await check(phpImplementation({ binary }), { strict }));

function fuzz(): boolean {
  for (const fuzzer of [fuzzCodec, fuzzNotation]) {
    const total = { accepted: 0, refused: 0 };
    for (let seed = 1; seed <= 250; seed++) {
      const { accepted, refused } = fuzzer(seed, 20_000);
      total.accepted += accepted;
      total.refused += refused;
    }
    console.log(fuzzer.name, total);
  }
  return true;
}

/** Counts the answers that are the reference's exactly, where a check would also take an accepted alternative. */
async function agreement(): Promise<boolean> {
  const baseline = await baselineOfExtension();
  const reference = new ReferenceEntryPoints();
  const counts = new Map<string, number>();
  const compare: Layer = async (request, next) => {
    if (request.via !== 'function' && request.via !== 'document') return next(request);
    const [actual, expected] = await Promise.all([next(request), reference.answer(request)]);
    // A crash is never an alternative, so the verdict speaks for it.
    if (actual.kind === 'lost' || actual.kind === 'skip' || actual.kind === 'breakdown') return actual;
    const { marks } = markCase(caseOf(request), { classes: BUILT_IN_CLASSES, avoided: new Set() });
    const isSame =
      expected.kind === 'bson' && actual.kind === 'bson'
        ? expected.bson.equals(actual.bson)
        : !findMismatch([expected], actual, new Set());
    const isOpen = marks.tolerated.size > 0 || marks.isUndecided || new Set(marks.refusals.values()).size > 1;
    const isFault = Object.keys(baseline.failures).some((rule) => marks.has(rule));
    const kind = isSame ? 'the same' : isFault ? 'a known fault' : isOpen ? 'either is right' : 'OTHER';
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return actual;
  };
  const report = await check(layered(phpImplementation({ binary }), compare), {
    strict,
    baseline,
    runs: 5000,
    seed: 7,
  });
  console.log(report.verdict, counts);
  return report.verdict === 'pass' && !counts.has('OTHER');
}

async function seeds(): Promise<boolean> {
  const baseline = await baselineOfExtension();
  let held = 0;
  const total = Number(values.seeds);
  for (let seed = 101; seed < 101 + total; seed++) {
    const { verdict, rules } = await check(phpImplementation({ binary }), { strict, baseline, seed });
    if (verdict === 'pass') held++;
    else
      console.log(
        seed,
        rules.filter(({ status }) => status === 'fail').map(({ id, failure }) => [id, failure?.input, failure?.actual]),
      );
  }
  console.log(`The baseline held on ${held} of ${total} seeds.`);
  return held === total;
}

/** Lays each mutant over the extension, with the extension's baseline in force. */
async function blinding(): Promise<boolean> {
  const baseline = await baselineOfExtension();
  const counts = { caught: 0, missed: 0, 'needs a feature that the extension lacks': 0, 'changes nothing': 0 };
  for (const { mistake, rule, layer } of MUTANTS) {
    // The extension may have the same bug already, or lack the call that has it.
    const effect = { isSeen: false };
    const watched: Layer = async (request, next) => {
      let own: Answer | undefined;
      const answer = await layer(request, async (sent) => {
        effect.isSeen ||= !isDeepStrictEqual(sent, request);
        return (own = await next(sent));
      });
      effect.isSeen ||= !isDeepStrictEqual(answer, own);
      return answer;
    };
    const run = (runs: number): Promise<Report> =>
      check(layered(phpImplementation({ binary }), watched), { strict, baseline, runs });
    // A longer run begins with the cases of a shorter one, so the default run is needed only after a miss.
    let report = await run(0);
    if (report.verdict !== 'fail') report = await run(DEFAULT_RUNS);
    if (report.verdict === 'fail') counts.caught++;
    else if (report.rules.find(({ id }) => id === rule)?.missingFeatures)
      counts['needs a feature that the extension lacks']++;
    else if (!effect.isSeen) counts['changes nothing']++;
    else console.log(`Missed, number ${++counts.missed}: ${mistake}`);
  }
  console.log(counts);
  return counts.missed === 0;
}

/** On the project's mutants and on the port's bugs, or on those that the second word names. */
async function onBugs(measure: typeof sixAtOnce): Promise<boolean> {
  const sizes = { sets: Number(values.sets), seeds: Number(values.seeds), runs: Number(values.runs) };
  let holds = true;
  for (const [name, bugs] of Object.entries({ mutants: mutantBugs, port: portBugs, 'wire-port': wirePortBugs }).filter(
    ([each]) => (binary ?? each) === each,
  )) {
    console.log(`On the ${name}:`);
    holds = (await measure(bugs(), sizes)) && holds;
  }
  return holds;
}

const six = (): Promise<boolean> => onBugs(sixAtOnce);
const eight = (): Promise<boolean> => onBugs(baselineOfEight);
const source = (): Promise<boolean> =>
  strengthOnSource(resolve(binary ?? '.'), {
    seed: Number(values.seed),
    changes: Number(values.changes),
    at: values.at,
  });
const both = async (): Promise<boolean> => [await six(), await eight()].every(Boolean);
const run =
  campaign === undefined
    ? both
    : new Map(Object.entries({ six, eight, fuzz, agreement, seeds, blinding, source })).get(campaign);
if (!run) console.error('Give one of: six, eight, fuzz, agreement PHP, seeds PHP, blinding PHP, source FOLDER');
process.exitCode = (await run?.()) ? 0 : 1;
