import { StoredChecker } from '../earlier/stored-checker.js';
import { bsonOf } from '../earlier/stored-laws.js';
import { TodaysClass } from '../earlier/todays-class.js';
import type { TodaysClasses } from '../earlier/todays-classes.js';
import type { ClassResult, SamplesResult } from '../report.js';
import { chooseSamples } from './choice.js';
import { Features } from './features.js';
import { newFileOf, saveSamples, type SampleFile } from './sample-files.js';

export interface SamplesOptions {
  readonly folder: string;
  readonly files: readonly SampleFile[];
  /** Adds what is lacking, where a run would otherwise fail for it. */
  readonly updates: boolean;
}

/** Finds what the classes of the run write and have no sample of, and reads every sample in the folder. */
export async function checkSamples(
  classes: TodaysClasses,
  { folder, files, updates }: SamplesOptions,
  onProgress?: (step: string) => void,
): Promise<{ results: ClassResult[]; samples: SamplesResult }> {
  const checker = new StoredChecker(classes, 'samples', true);
  const sampled = new Set([...classes.ofRun, ...files.map(({ className }) => className)]);
  const byPath = new Map(files.map((file) => [file.path, file]));
  const [lacking, added]: [SamplesResult['lacking'][number][], SamplesResult['added'][number][]] = [[], []];
  for (const [index, name] of [...classes.ofRun].entries()) {
    onProgress?.(`sampling class ${index + 1} of ${classes.ofRun.size}`);
    const today = await classes.named(name);
    if (!(today instanceof TodaysClass) || !today.tried) continue;
    const own = files.filter(({ className }) => className === name);
    const known = own.flatMap(({ samples }) => samples);
    const features = new Features(today, sampled);
    const missed = features.lackingIn(known.map(({ tree }) => tree));
    if (missed.length === 0) continue;
    if (!updates) {
      lacking.push({ class: name, features: known.length > 0 ? missed : [] });
      continue;
    }
    const [file = newFileOf(name, folder)] = own;
    const picked = (await chooseSamples(today.documents, missed, features, today.tried)).map(bsonOf);
    byPath.set(file.path, { ...file, samples: [...file.samples, ...picked] });
    saveSamples(byPath.get(file.path) as SampleFile);
    added.push({ file: file.path, count: picked.length });
  }
  for (const { path: origin, className, samples } of byPath.values())
    for (const [index, sample] of samples.entries())
      await checker.add({ ...sample, className, origin, number: index + 1, label: () => `sample ${index + 1}` });
  return { results: await checker.finish(), samples: { folder, lacking, added } };
}
