import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../vectors/input-error.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { counted } from '../show/counts.js';
import type { Application } from './application.js';
import { ClassChecker, notChecked, type CheckedClass, type CheckerOptions } from './class-checker.js';
import { checkDump, withFullNames, type DumpOptions } from './earlier/check-dump.js';
import { isPersistable, TodaysClasses } from './earlier/todays-classes.js';
import { CLASSES_FORMAT, type ClassesReport } from './report.js';
import { checkSamples, type SamplesOptions } from './samples/check-samples.js';
import type { JsonTypeMap } from './source/declarations.js';
import { isCheckable } from './subject.js';
import { nameOfTypeMap, typeMapOf, usualTypeMaps } from './type-maps.js';
import { verdictOf } from './verdict.js';

export interface ClassesOptions extends CheckerOptions {
  readonly strict?: boolean;
  readonly samples?: SamplesOptions;
  readonly dump?: DumpOptions;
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
  const dump = options.dump && (await withFullNames(options.dump, application));
  const checker = new ClassChecker(application, options);
  for (const [index, name] of [...names].entries()) {
    onProgress?.(`building class ${index + 1} of ${names.size}`);
    await checker.start(name);
  }
  const checked: CheckedClass[] = [];
  for (const name of names) {
    onProgress?.(`checking class ${checked.length + 1} of ${names.size}`);
    checked.push(await checker.check(name));
    // What was seen to go wrong is reported, even in a class outside the given files.
    for (const other of [...(checked.at(-1)?.blamed ?? []), ...checker.unwritableClasses]) names.add(other);
  }
  const ofTypeMap = await hintOnTypeMap(checked, typeMap, application);
  const today = new TodaysClasses(application, names, checker, options.typeMap);
  const ofSamples = options.samples && (await checkSamples(today, options.samples, onProgress));
  const ofDump = dump && (await checkDump(today, dump, rootsWithoutPclass(checked, checker), onProgress));
  const classes = [
    ...checked.map(({ result }) => result),
    ...(ofSamples?.results ?? []),
    ...(ofDump?.results ?? []),
    ...[...unreadable].map(([path, why]) => notChecked(path, `This file is left out: ${why}.`)),
  ];
  const { versions, isSandboxed } = application;
  const notes = [...ofTypeMap, ...application.notes, ...(ofDump?.notes ?? [])];
  const run = { format: CLASSES_FORMAT, suite: SUITE_VERSION, ...versions, seed, runs, strict, isSandboxed } as const;
  const sources = { samples: ofSamples?.samples, dump: ofDump && { documents: ofDump.documents } };
  return { ...run, typeMap, notes, ...sources, verdict: verdictOf({ strict, classes, ...sources }), classes };
}

/** Only --collection can lead a dump's documents to these. */
function rootsWithoutPclass(checked: readonly CheckedClass[], checker: ClassChecker): string[] {
  return checked.flatMap(({ result, tried }) => {
    const isRoot = tried && !tried.reading.isEmbedded && checker.holderOf(tried.reading.className) === undefined;
    return isRoot && (tried.subject.codec || !isPersistable(tried.subject.objectClass)) ? result.name : [];
  });
}

/** Names the usual type map that would mend the most problems, if one would mend any. */
async function hintOnTypeMap(
  checked: readonly CheckedClass[],
  used: JsonTypeMap,
  application: Application,
): Promise<string[]> {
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
