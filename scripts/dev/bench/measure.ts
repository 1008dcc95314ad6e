import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import type * as Reference from '../../../reference/index.js';
import { packagePath } from '../../../vectors/package-files.js';

const ROUNDS = 15;
const ROUND_MS = 40;
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('maxRSS',process.resourceUsage().maxRSS))`;

/** The compiled codec, as users get it. */
export const codec = (await import(
  pathToFileURL(packagePath('dist', 'reference', 'index.js')).href
)) as typeof Reference;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/** Median microseconds a call. The tasks take turns, so that a noisy moment hits them all. */
export function microseconds(...tasks: (() => unknown)[]): number[] {
  const samples = tasks.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    tasks.forEach((task, index) => {
      const start = performance.now();
      let calls = 0;
      for (; performance.now() - start < ROUND_MS; calls++) task();
      samples[index]?.push((1000 * (performance.now() - start)) / calls);
    });
  }
  return samples.map(median);
}

export interface CliRun {
  readonly seconds: number;
  readonly megabytes: number;
  /** Empty when there was input: that output is thrown away. */
  readonly stdout: string;
}

export function cliOf(root: string): string {
  return join(root, 'dist', 'scripts', 'cli', 'main.js');
}

interface CliOptions {
  readonly input?: Iterable<Uint8Array>;
  /** The folder of a built package, in place of this one. */
  readonly root?: string;
}

/** Runs the compiled command line, from the start of its process to the end. */
export async function timeCli(
  args: readonly string[],
  { input, root = packagePath() }: CliOptions = {},
): Promise<CliRun> {
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_MEMORY, cliOf(root), ...args]);
  const output = { stdout: '', stderr: '' };
  if (input) child.stdout.resume();
  else child.stdout.on('data', (chunk: Buffer) => (output.stdout += chunk.toString()));
  child.stderr.on('data', (chunk: Buffer) => (output.stderr += chunk.toString()));
  Readable.from(input ?? []).pipe(child.stdin);
  const [code] = (await once(child, 'close')) as [number];
  if (code > 1) throw new Error(output.stderr);
  const kilobytes = Number(/maxRSS (\d+)/.exec(output.stderr)?.[1]);
  return { seconds: (performance.now() - start) / 1000, megabytes: kilobytes / 1024, stdout: output.stdout };
}

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function fixed(value: number, digits = 1): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function target(isMet: boolean): string {
  return isMet ? 'met' : 'MISSED';
}
