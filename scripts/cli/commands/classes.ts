import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { hasObjectsOf, heldToBaseline, loadClassesBaseline } from '../../../properties/classes/baseline.js';
import { linesOnlyIn, saveClassesBaseline, updatedBaseline } from '../../../properties/classes/baseline.js';
import type { ClassesBaseline, Extent } from '../../../properties/classes/baseline.js';
import { DEFAULT_SEED } from '../../../properties/runner/options.js';
import { counted } from '../../../properties/show/counts.js';
import { InputError } from '../../../vectors/input-error.js';
import { junitOf } from '../formats/classes/junit.js';
import { markdownOf } from '../formats/classes/markdown.js';
import { terminalText } from '../formats/classes/terminal.js';
import { lineText } from '../formats/classes/wording.js';
import { DEFAULT_OBJECTS, withSourcesJoined, type ClassesReport } from '../../../properties/classes/report.js';
import { readTypeMap } from '../arguments.js';
import { EXIT, usesColour, type Io } from '../io.js';
import { baselineOf, checkOutputs, outputsOf, terminalOf, writeOutput, type BaselineFlags } from '../outputs.js';
import { Progress } from '../progress.js';
import { storedDocumentsOf, type StoredFlags } from './stored-documents.js';

const FORMATS = {
  json: (report: ClassesReport): string => `${JSON.stringify(report, null, 2)}\n`,
  junit: junitOf,
  markdown: markdownOf,
};

type ClassesFormat = keyof typeof FORMATS;

export interface ClassesFlags extends Partial<Readonly<Record<ClassesFormat, string>>>, BaselineFlags, StoredFlags {
  readonly php?: string | true;
  readonly bootstrap?: string;
  readonly settings?: string;
  readonly typeMap?: string;
  readonly seed?: number;
  readonly runs?: number;
  readonly timeout?: number;
  readonly strict?: boolean;
  readonly sandbox?: boolean;
}

export async function classesCommand(paths: readonly string[], flags: ClassesFlags, io: Io): Promise<number> {
  const { php, bootstrap, settings, strict, sandbox, seed = DEFAULT_SEED, runs = DEFAULT_OBJECTS } = flags;
  if (paths.length === 0) {
    const mistaken = typeof php === 'string' ? `, before --php, which took ${php} for the PHP to run` : '';
    throw new InputError(`name the files or folders of your classes, such as src/Entity${mistaken}`);
  }
  if (runs === 0) throw new InputError('--runs has to be 1 or more, since every object is generated');
  const typeMap = flags.typeMap === undefined ? undefined : readTypeMap(flags.typeMap);
  const outputs = outputsOf(FORMATS, flags);
  const { samples, dump, files } = storedDocumentsOf(flags, io);
  // A report must not replace one of the user's classes.
  const sources = outputs.flatMap(([, path]) => (/\.php$/i.test(path) && existsSync(path) ? path : []));
  checkOutputs(
    outputs.map(([, path]) => path),
    { reads: [bootstrap, settings, flags.typeMap, ...paths, ...sources, ...files], writes: [flags.baseline] },
  );
  const scope = { paths: paths.map((path) => resolve(path)), seed, runs };
  const stored = baselineOf(flags, loadClassesBaseline);
  const notes = stored && !hasObjectsOf(stored, scope) ? [otherObjectsText(stored, scope)] : [];
  if (flags.updateBaseline && notes[0])
    throw new InputError(`${notes[0]} Update it with those, or change them in the file`);
  // Loaded here, so that the other commands start without fast-check and the PHP lexer.
  const { Application } = await import('../../../properties/classes/application.js');
  const { checkClasses } = await import('../../../properties/classes/check-classes.js');
  let step = 'loading the classes';
  const progress = new Progress(io.stderr, () => step);
  const onProgress = (now: string): void => void (step = now);
  const run = async (): Promise<ClassesReport> => {
    const binary = php === true ? undefined : php;
    const application = await Application.open({
      paths,
      bootstrap,
      settings,
      php: binary,
      timeoutMs: flags.timeout,
      sandbox,
    });
    return checkClasses(application, { seed, runs, strict, typeMap, samples, dump, onProgress }).finally(() =>
      application.process.stop(),
    );
  };
  const found = await run().finally(() => progress.stop());
  let baseline = stored;
  if (flags.updateBaseline && flags.baseline !== undefined) {
    const updated = updatedBaseline(found, stored ?? { known: [] }, scope);
    saveClassesBaseline(flags.baseline, updated);
    notes.push(...updateTexts(stored, updated, flags.baseline));
    baseline = updated;
  }
  const report = withSourcesJoined(baseline ? heldToBaseline(found, baseline, scope) : found);
  const terminal = terminalOf(outputs, io);
  try {
    for (const [format, path] of outputs) writeOutput(path, FORMATS[format](report), io);
  } finally {
    terminal.write(terminalText(report, { colour: usesColour(terminal, io), verbose: false, notes }));
  }
  return EXIT[report.verdict];
}

function otherObjectsText(baseline: ClassesBaseline, scope: Extent): string {
  const { seed, runs } = { ...scope, ...baseline };
  return `The baseline was written with --seed ${seed} --runs ${runs}, so this run can't show that a problem is gone.`;
}

function updateTexts(old: ClassesBaseline | undefined, updated: ClassesBaseline, path: string): string[] {
  if (!old) return [`Wrote ${counted(updated.known.length, 'line')} to ${path}. A line has room for your reason.`];
  const [added, gone] = [linesOnlyIn(updated, old), linesOnlyIn(old, updated)];
  return [
    ...added.map((line) => `new:  ${lineText(line)}`),
    ...gone.map((line) => `gone: ${lineText(line)}`),
    `Updated ${path}: ${gone.length} gone, ${added.length} new, ${updated.known.length - added.length} remain.`,
  ];
}
