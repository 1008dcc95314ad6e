import { existsSync, statSync } from 'node:fs';
import { checkWritable, isSameFile, writeOutputFile } from '../../vectors/files/text-file.js';
import { InputError } from '../../vectors/input-error.js';
import type { Io, Output } from './io.js';

/** Opened by its name, a stream that goes to a log would empty that log. */
const STREAMS = new Map<string, 'stdout' | 'stderr'>([
  ['-', 'stdout'],
  ['/dev/stdout', 'stdout'],
  ['/dev/stderr', 'stderr'],
]);

/** Each format that a flag asks for, with its path. "-" is standard output. */
export function outputsOf<Format extends string>(
  formats: Readonly<Record<Format, unknown>>,
  flags: Partial<Readonly<Record<NoInfer<Format>, string>>>,
): [Format, string][] {
  return (Object.keys(formats) as Format[]).flatMap((format) => {
    const path = flags[format];
    return path === undefined ? [] : [[format, path] as [Format, string]];
  });
}

/** The files that a command uses beside those of its flags. */
export interface OtherFiles {
  readonly reads?: readonly (string | undefined)[];
  readonly writes?: readonly (string | undefined)[];
}

/** Two outputs may share a terminal or /dev/null, but no file. */
function isSamePlace(path: string, other: string): boolean {
  if (path === other || [path, other].includes('-')) return path === other;
  return isSameFile(path, other) && statSync(path, { throwIfNoEntry: false })?.isFile() !== false;
}

/** Finds what is wrong with these paths before a long run, not after it. */
export function checkOutputs(paths: readonly string[], { reads = [], writes = [] }: OtherFiles): void {
  const all = [...paths, ...writes].filter((path) => path !== undefined);
  const repeated = all.find((path, index) =>
    [...all.slice(0, index), ...reads].some((other) => other !== undefined && isSamePlace(path, other)),
  );
  if (repeated !== undefined)
    throw new InputError(`${repeated === '-' ? 'standard output' : repeated} is given for two purposes`);
  for (const path of paths) if (!STREAMS.has(path)) checkWritable(path);
}

export interface BaselineFlags {
  readonly baseline?: string;
  readonly updateBaseline?: boolean;
}

/** The baseline that the flags name, if there is one yet. */
export function baselineOf<T>({ baseline, updateBaseline }: BaselineFlags, load: (path: string) => T): T | undefined {
  if (baseline === undefined) {
    if (updateBaseline) throw new InputError('--update-baseline needs --baseline FILE');
    return undefined;
  }
  if (updateBaseline) checkWritable(baseline);
  if (existsSync(baseline)) return load(baseline);
  if (!updateBaseline)
    throw new InputError(`the baseline ${baseline} does not exist; add --update-baseline to write it`);
  return undefined;
}

export function writeOutput(path: string, text: string, io: Io): void {
  const stream = STREAMS.get(path);
  if (stream) io[stream].write(text);
  else writeOutputFile(path, text, { append: isSameFile(path, io.env.GITHUB_STEP_SUMMARY) });
}

/** Where the report for people goes. */
export function terminalOf(outputs: readonly (readonly [string, string])[], io: Io): Output {
  return outputs.some(([, path]) => path === '-') ? io.stderr : io.stdout;
}
