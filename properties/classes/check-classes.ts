import { InputError } from '../../vectors/input-error.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import type { Application } from './application.js';
import { ClassChecker, notChecked } from './class-checker.js';
import { readingsOf } from './readings.js';
import { CLASSES_FORMAT, verdictOf, type ClassesReport, type ClassResult } from './report.js';
import type { SearchOptions } from './search.js';
import { isCheckable } from './subject.js';

export interface ClassesOptions extends SearchOptions {
  readonly typeMap?: unknown;
  readonly strict?: boolean;
  readonly onProgress?: (done: number, all: number) => void;
}

export async function checkClasses(application: Application, options: ClassesOptions): Promise<ClassesReport> {
  const { seed, runs, strict = false } = options;
  const { candidates, unreadable } = application.files;
  // One that can't be loaded may have hooks.
  const names = new Set(
    candidates.filter((name) => {
      const phpClass = application.known(name);
      return !phpClass || isCheckable(phpClass);
    }),
  );
  if (names.size + unreadable.size === 0)
    throw new InputError(
      'these files have no concrete class that is Persistable, both Serializable and Unserializable, or a DocumentCodec. Name the folder of your entities',
    );
  const checker = new ClassChecker(application, await readingsOf(application, options.typeMap), options);
  const classes: ClassResult[] = [];
  for (const name of names) {
    options.onProgress?.(classes.length, names.size);
    const { result, blamed } = await checker.check(name);
    classes.push(result);
    // What was seen to go wrong is reported, even in a class outside the given files.
    for (const other of blamed) names.add(other);
  }
  for (const [path, why] of unreadable) classes.push(notChecked(path, `This file is left out: ${why}.`));
  const verdict = verdictOf(classes, strict);
  return {
    format: CLASSES_FORMAT,
    suite: SUITE_VERSION,
    ...application.versions,
    seed,
    runs,
    strict,
    verdict,
    classes,
  };
}
