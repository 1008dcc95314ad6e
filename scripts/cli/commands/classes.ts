import { existsSync } from 'node:fs';
import { DEFAULT_SEED } from '../../../properties/runner/options.js';
import { InputError } from '../../../vectors/input-error.js';
import { junitOf } from '../formats/classes/junit.js';
import { markdownOf } from '../formats/classes/markdown.js';
import { terminalText } from '../formats/classes/terminal.js';
import { DEFAULT_OBJECTS, type ClassesReport } from '../../../properties/classes/report.js';
import { readTypeMap } from '../arguments.js';
import { EXIT, usesColour, type Io } from '../io.js';
import { checkOutputs, outputsOf, terminalOf, writeOutput } from '../outputs.js';
import { Progress } from '../progress.js';

const FORMATS = {
  json: (report: ClassesReport): string => `${JSON.stringify(report, null, 2)}\n`,
  junit: junitOf,
  markdown: markdownOf,
};

type Format = keyof typeof FORMATS;

export interface ClassesFlags extends Partial<Readonly<Record<Format, string>>> {
  readonly php?: string | true;
  readonly bootstrap?: string;
  readonly settings?: string;
  readonly typeMap?: string;
  readonly seed?: number;
  readonly runs?: number;
  readonly timeout?: number;
  readonly strict?: boolean;
}

export async function classesCommand(paths: readonly string[], flags: ClassesFlags, io: Io): Promise<number> {
  const { php, bootstrap, settings, strict, seed = DEFAULT_SEED, runs = DEFAULT_OBJECTS } = flags;
  if (paths.length === 0) {
    const mistaken = typeof php === 'string' ? `, before --php, which took ${php} for the PHP to run` : '';
    throw new InputError(`name the files or folders of your classes, such as src/Entity${mistaken}`);
  }
  if (runs === 0) throw new InputError('--runs has to be 1 or more, since every object is generated');
  const typeMap = flags.typeMap === undefined ? undefined : readTypeMap(flags.typeMap);
  const outputs = outputsOf(FORMATS, flags);
  // A report must not replace one of the user's classes.
  const sources = outputs.flatMap(([, path]) => (/\.php$/i.test(path) && existsSync(path) ? path : []));
  checkOutputs(
    outputs.map(([, path]) => path),
    { reads: [bootstrap, settings, flags.typeMap, ...paths, ...sources] },
  );
  // Loaded here, so that the other commands start without fast-check and the PHP lexer.
  const { Application } = await import('../../../properties/classes/application.js');
  const { checkClasses } = await import('../../../properties/classes/check-classes.js');
  let step = 'loading the classes';
  const progress = new Progress(io.stderr, () => step);
  const onProgress = (done: number, all: number): void => void (step = `class ${done + 1} of ${all}`);
  const run = async (): Promise<ClassesReport> => {
    const binary = php === true ? undefined : php;
    const application = await Application.open({ paths, bootstrap, settings, php: binary, timeoutMs: flags.timeout });
    return checkClasses(application, { seed, runs, strict, typeMap, onProgress }).finally(() =>
      application.process.stop(),
    );
  };
  const report = await run().finally(() => progress.stop());
  const terminal = terminalOf(outputs, io);
  try {
    for (const [format, path] of outputs) writeOutput(path, FORMATS[format](report), io);
  } finally {
    terminal.write(terminalText(report, { colour: usesColour(terminal, io), verbose: false, notes: [] }));
  }
  return EXIT[report.verdict];
}
