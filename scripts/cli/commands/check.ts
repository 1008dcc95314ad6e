import { setFlagsFromString } from 'node:v8';
import { quote } from 'shell-quote';
import { childProcess, DEFAULT_TIMEOUT_MS } from '../../../properties/implementations/child-process.js';
import type { Implementation } from '../../../properties/implementations/implementation.js';
import { inProcess } from '../../../properties/implementations/in-process.js';
import { ReferenceEntryPoints } from '../../../properties/implementations/reference-entry-points.js';
import { EMPTY_BASELINE, type Baseline } from '../../../properties/gate/baseline.js';
import { loadCorpus } from '../../../properties/fixed-cases/corpus.js';
import type { ReplaySettings, Report, Shard } from '../../../properties/report/report.js';
import type { EntryPoint } from '../../../vectors/calls.js';
import { checkWritable } from '../../../vectors/files/text-file.js';
import { InputError } from '../../../vectors/input-error.js';
import { loadVectors } from '../../../vectors/vector.js';
import { coverageByFile, lcovOf, liesInOneOf, readLineHits } from '../../adapters/php-coverage.js';
import { phpImplementation } from '../../adapters/php.js';
import { temporaryFolder } from '../../../properties/php/temporary-folder.js';
import { PROGRAM, type Io } from '../io.js';
import { writeOutput } from '../outputs.js';
import { Progress } from '../progress.js';
import { preparePublishing, publish, type PublishFlags } from '../publish.js';

export interface CheckFlags extends PublishFlags {
  readonly php?: string | true;
  readonly bootstrap?: string;
  readonly bson?: boolean;
  readonly seed?: number;
  readonly runs?: number;
  readonly duration?: number;
  readonly only?: readonly string[];
  readonly entry?: readonly EntryPoint[];
  readonly coverage?: string;
  readonly coverageOf?: readonly string[];
  readonly shard?: Shard;
  readonly vectors?: readonly string[];
  readonly corpus?: string;
  readonly strict?: boolean;
  readonly timeout?: number;
}

export async function checkCommand(command: readonly string[], flags: CheckFlags, io: Io): Promise<number> {
  if (flags.coverage === '-') throw new InputError('--coverage takes the name of a file, and not "-"');
  const baseline = preparePublishing(flags, {
    reads: [flags.bootstrap, ...(flags.vectors ?? [])],
    writes: [flags.coverage],
  });
  // An update runs as if for the first time, so that what it writes owes nothing to the old file.
  const known = flags.updateBaseline ? EMPTY_BASELINE : baseline;
  if (flags.coverageOf && flags.coverage === undefined) throw new InputError('--coverage-of goes with --coverage');
  if (flags.coverage === undefined)
    return publish([await run(command, flags, known, io)], baseline, flags, io, whatToTryNext(command, flags, io));
  if (flags.bootstrap === undefined) {
    throw new InputError(
      "--coverage goes with --php --bootstrap. For another adapter, put its language's own tool around it",
    );
  }
  checkWritable(flags.coverage);
  const isCounted = liesInOneOf(flags.coverageOf);
  const folder = temporaryFolder('coverage');
  const report = await run(command, flags, known, io, folder);
  const all = readLineHits(folder);
  const hits = new Map([...all].filter(([file]) => isCounted(file)));
  if (all.size === 0) io.stderr.write(`warning: PHP left no coverage in ${folder}. Can it write there?\n`);
  else if (hits.size === 0) io.stderr.write('warning: PHP loaded no file that --coverage-of names\n');
  writeOutput(flags.coverage, lcovOf(hits), io);
  return publish([{ ...report, coverage: coverageByFile(hits) }], baseline, flags, io);
}

/** The reference always passes, so whoever checks it is most likely trying the suite out. */
function whatToTryNext(command: readonly string[], { php, bson }: CheckFlags, { env }: Io): string | undefined {
  if (command.length > 0 || php !== undefined || bson) return undefined;
  const start = env.npm_lifecycle_event === 'start' ? 'npm start --' : `npx ${PROGRAM} check`;
  return `That was the built-in reference. Next, "${start} --bson" shows real failures, and "${start} --php" checks PHP's extension.`;
}

async function run(
  command: readonly string[],
  flags: CheckFlags,
  baseline: Baseline | undefined,
  io: Io,
  coverageFolder?: string,
): Promise<Report> {
  // Loaded here, so that the other commands start without fast-check.
  const { check } = await import('../../../properties/runner/check.js');
  // A check runs hundreds of small functions. V8's usual inlining would keep the adapter's core compiling for seconds.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  const { seed, runs, only, shard, strict } = flags;
  const vectors = flags.vectors && loadVectors(flags.vectors);
  const corpus = flags.corpus === undefined ? undefined : loadCorpus(flags.corpus);
  const implementation = await implementationOf(command, flags, coverageFolder);
  const progress = new Progress(io.stderr);
  return check(implementation, {
    ...{ seed, runs, only, shard, strict, baseline, vectors, corpus },
    entryPoints: flags.entry,
    durationMs: flags.duration,
    onProgress: progress.update,
    replay: (settings) => replayCommand(settings, command, flags),
  }).finally(() => progress.stop());
}

async function implementationOf(
  [program, ...args]: readonly string[],
  flags: CheckFlags,
  coverageFolder?: string,
): Promise<Implementation> {
  const { php, bootstrap, bson } = flags;
  // Recording lines slows PHP down, which must not turn an answer into a hang.
  const timeoutMs = flags.timeout ?? (coverageFolder === undefined ? undefined : 5 * DEFAULT_TIMEOUT_MS);
  if ([php, bson, program].filter((choice) => choice !== undefined).length > 1) {
    throw new InputError('give one of --php, --bson and an adapter command');
  }
  if (bootstrap !== undefined && php === undefined) throw new InputError('--bootstrap goes with --php');
  if (php === '' || program === '') throw new InputError('the program to run is an empty string');
  if (php !== undefined)
    return phpImplementation({ binary: php === true ? undefined : php, bootstrap, timeoutMs, coverageFolder });
  if (bson) return inProcess((await import('../../adapters/stock-bson.js')).stockBson);
  if (program === undefined) return new ReferenceEntryPoints();
  // This very program, which in a checkout is on no PATH.
  if (program === PROGRAM)
    return childProcess(process.execPath, [...process.execArgv, ...process.argv.slice(1, 2), ...args], { timeoutMs });
  return childProcess(program, args, { timeoutMs });
}

function replayCommand(
  { seed, runs, only, foundBy }: ReplaySettings,
  command: readonly string[],
  flags: CheckFlags,
): string {
  const option = (name: string, value: string | number | true | undefined): string[] =>
    value === undefined ? [] : value === true ? [name] : [name, String(value)];
  const words = [
    ...['npx', PROGRAM, 'check'],
    ...option('--php', flags.php),
    ...option('--bootstrap', flags.bootstrap),
    ...option('--bson', flags.bson || undefined),
    ...(flags.entry ?? []).flatMap((name) => option('--entry', name)),
    ...option('--timeout', flags.timeout),
    ...(foundBy === 'user vector' ? (flags.vectors ?? []).flatMap((path) => option('--vectors', path)) : []),
    ...(foundBy === 'corpus' ? option('--corpus', flags.corpus) : []),
    ...option('--baseline', flags.baseline),
    ...[
      '--strict',
      ...(foundBy === 'law' ? option('--seed', seed) : []),
      ...option('--runs', runs),
      ...option('--only', only),
    ],
    ...(command.length > 0 ? ['--', ...command] : []),
  ];
  return quote(words);
}
