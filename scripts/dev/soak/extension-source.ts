import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sample, shuffledSubarray } from 'fast-check';
import { quote } from 'shell-quote';
import type { Baseline } from '../../../properties/gate/baseline.js';
import { updatedBaseline } from '../../../properties/report/update-baseline.js';
import type { Report } from '../../../properties/report/report.js';
import { check } from '../../../properties/runner/check.js';
import { InputError } from '../../../vectors/input-error.js';
import { phpImplementation } from '../../adapters/php.js';
import { convertingCode, type SourceFile } from './converting-code.js';
import { changesOf, type LineChange } from './line-changes.js';

const BACKUP = '.unchanged';

interface GcovLine {
  readonly line_number: number;
  readonly function_name?: string;
  readonly count: number;
  readonly branches: readonly { readonly count: number }[];
}

interface ChangeInFile extends LineChange {
  readonly file: string;
  readonly original: string;
  readonly line: GcovLine;
}

export interface SourceOptions {
  readonly seed: number;
  readonly changes: number;
  /** In place of a seeded choice, every change at these places, such as `phongo_bson.c:120`. */
  readonly at?: readonly string[];
}

/** gcov's figures, and then the gate on one-line changes. `folder` has the source, built as docs/check.md says. */
export async function strengthOnSource(folder: string, { seed, changes, at }: SourceOptions): Promise<boolean> {
  const binary = quote(['php', '-n', '-d', `extension=${join(folder, 'modules', 'mongodb.so')}`]);
  const gate = (baseline?: Baseline): Promise<Report> =>
    check(phpImplementation({ binary }), { strict: true, baseline });
  const files = convertingCode(folder);
  for (const path of files.map(({ file }) => join(folder, file)))
    if (existsSync(path + BACKUP)) throw new InputError(`a run was cut short: move ${path + BACKUP} back to ${path}`);
  if (!builds(folder)) throw new InputError(`make fails in ${folder}`);
  const baseline = updatedBaseline(await gate());
  const sites = files.flatMap((file) => sitesIn(folder, file));
  if ((await gate(baseline)).verdict !== 'pass') throw new Error('The gate is red on the unchanged source.');

  const chosen = at
    ? sites.filter((site) => at.some((place) => placeOf(site).endsWith(place)))
    : sample(shuffledSubarray(sites, { minLength: sites.length }), { seed, numRuns: 1, unbiased: true }).flat();
  const counts = { caught: 0, survived: 0 };
  for (const site of chosen) {
    if (!at && counts.caught + counts.survived === changes) break;
    // No gate can tell a change to a line that it never runs.
    const isRun = site.line.count > 0;
    const outcome = await whileChanged(folder, site, async () =>
      isRun ? gate(baseline).then(whatFails, whyUnjudged) : undefined,
    );
    if (outcome === NOT_BUILT) continue;
    counts[outcome ? 'caught' : 'survived']++;
    const survived = `SURVIVED${isRun ? '' : ', never run'}, in ${site.line.function_name ?? 'a macro'}: ${site.original.trim()}`;
    console.log(`${placeOf(site)}, ${site.kind}: ${outcome ?? survived}`);
  }
  console.log(`Of ${sites.length} possible changes, on seed ${seed}:`, counts);
  return builds(folder);
}

function placeOf({ file, line }: ChangeInFile): string {
  return `${file}:${line.line_number}`;
}

function builds(folder: string): boolean {
  // Counts of another build can't be added to.
  for (const name of readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' }))
    if (name.endsWith('.gcda')) rmSync(join(folder, 'src', name));
  return spawnSync('make', { cwd: folder }).status === 0;
}

/** Prints the file's coverage, and gives the changes that its lines of code allow. */
function sitesIn(folder: string, { file, converts }: SourceFile): ChangeInFile[] {
  const objects = join(dirname(file), '.libs');
  const flags = ['--branch-probabilities', '--json-format', '--stdout', '--object-directory', objects, file];
  const { files } = JSON.parse(execFileSync('gcov', flags, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 })) as {
    files: { file: string; lines: GcovLine[] }[];
  };
  const lines =
    files.find((each) => each.file.endsWith(file))?.lines.filter(({ line_number }) => converts(line_number)) ?? [];
  const share = (all: readonly { count: number }[]): string =>
    `${all.filter(({ count }) => count > 0).length} of ${all.length}`;
  console.log(`${file}: ${share(lines)} lines, ${share(lines.flatMap(({ branches }) => branches))} branches`);
  const text = readFileSync(join(folder, file), 'utf8').split('\n');
  return lines.flatMap((line) => {
    const original = text[line.line_number - 1] ?? '';
    return changesOf(original).map((change) => ({ ...change, file, original, line }));
  });
}

const NOT_BUILT = Symbol('not built');

async function whileChanged<T>(
  folder: string,
  site: ChangeInFile,
  task: () => Promise<T>,
): Promise<T | typeof NOT_BUILT> {
  const path = join(folder, site.file);
  const original = readFileSync(path, 'utf8');
  writeFileSync(path + BACKUP, original);
  try {
    const lines = original.split('\n').with(site.line.line_number - 1, site.changed);
    writeFileSync(path, lines.join('\n'));
    return builds(folder) ? await task() : NOT_BUILT;
  } finally {
    writeFileSync(path, original);
    rmSync(path + BACKUP);
  }
}

function whatFails({ verdict, problems = [], stoppedEarly }: Report): string | undefined {
  if (verdict === 'pass') return undefined;
  const first = problems.find(({ baseline }) => baseline?.status === 'new');
  return first ? `${first.rule}, ${first.failure.input.slice(0, 80)}` : (stoppedEarly ?? 'a listed failure is gone');
}

/** The command line exits with 2 then, which stops a build as well. */
function whyUnjudged(error: unknown): string {
  if (error instanceof InputError) return `not judged: ${error.message.split('\n', 1).join()}`;
  throw error;
}
