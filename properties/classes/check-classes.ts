import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../vectors/input-error.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { counted } from '../show/counts.js';
import type { Application } from './application.js';
import { ClassChecker, notChecked, type Checked, type CheckerOptions } from './class-checker.js';
import { CLASSES_FORMAT, type ClassesReport } from './report.js';
import type { TypeMap } from './source/declarations.js';
import { isCheckable } from './subject.js';
import { nameOfTypeMap, typeMapOf, usualTypeMaps } from './type-maps.js';
import { verdictOf } from './verdict.js';

export interface ClassesOptions extends CheckerOptions {
  readonly strict?: boolean;
  readonly onProgress?: (step: string) => void;
}

export async function checkClasses(application: Application, options: ClassesOptions): Promise<ClassesReport> {
  const { seed, runs, strict = false, onProgress } = options;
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
      'these files have no concrete class that is Persistable, both Serializable and Unserializable, or a DocumentCodec. ' +
        'Name the folder of your entities. Classes that Doctrine ODM or Laravel map have no such hooks, and are not checked',
    );
  const typeMap = await typeMapOf(application, options.typeMap);
  const checker = new ClassChecker(application, options);
  for (const [index, name] of [...names].entries()) {
    onProgress?.(`building class ${index + 1} of ${names.size}`);
    await checker.start(name);
  }
  const checked: Checked[] = [];
  for (const name of names) {
    onProgress?.(`checking class ${checked.length + 1} of ${names.size}`);
    checked.push(await checker.check(name));
    // What was seen to go wrong is reported, even in a class outside the given files.
    for (const other of [...(checked.at(-1)?.blamed ?? []), ...checker.unwritableClasses]) names.add(other);
  }
  const classes = [
    ...checked.map(({ result }) => result),
    ...[...unreadable].map(([path, why]) => notChecked(path, `This file is left out: ${why}.`)),
  ];
  const { versions, isSandboxed } = application;
  const notes = [...(await hintOnTypeMap(checked, typeMap, application)), ...application.notes];
  const run = { format: CLASSES_FORMAT, suite: SUITE_VERSION, ...versions, seed, runs, strict, isSandboxed } as const;
  return { ...run, typeMap, notes, verdict: verdictOf({ strict, classes }), classes };
}

/** Names the usual type map that would mend the most problems, if one would mend any. */
async function hintOnTypeMap(checked: readonly Checked[], used: TypeMap, application: Application): Promise<string[]> {
  let best = { count: 0, typeMap: used };
  for (const typeMap of await usualTypeMaps(application)) {
    let count = 0;
    for (const { countMendedBy } of isDeepStrictEqual(typeMap, used) ? [] : checked)
      count += (await countMendedBy?.(typeMap)) ?? 0;
    if (count > best.count) best = { count, typeMap };
  }
  if (best.count === 0) return [];
  return [
    `Another type map would mend ${counted(best.count, 'problem')}. This run read with ${nameOfTypeMap(used)}. ` +
      `If your application reads with the other, give --type-map '${JSON.stringify(best.typeMap)}'.`,
  ];
}
