import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { FileCoverage } from '../../properties/report/report.js';
import { InputError } from '../../vectors/input-error.js';

/** For each file, whether each of its executable lines ran. */
export type LineHits = ReadonlyMap<string, ReadonlyMap<number, boolean>>;

/** Whatever the vendor folder is called, Composer's loader lies in it. */
const IN_VENDOR_FOLDER = /^.*[\\/](?=composer[\\/]autoload_real\.php$)/;
const DEAD_CODE = -2;

/** Sums what each PHP process left in the folder. */
export function readLineHits(folder: string): LineHits {
  const files = new Map<string, Map<number, boolean>>();
  for (const name of readdirSync(folder)) {
    const recorded = JSON.parse(readFileSync(join(folder, name), 'utf8') || '{}') as Record<
      string,
      Record<string, number>
    >;
    const vendors = Object.keys(recorded).flatMap((path) => IN_VENDOR_FOLDER.exec(path)?.[0] ?? []);
    for (const [path, lines] of Object.entries(recorded)) {
      if (vendors.some((vendor) => path.startsWith(vendor))) continue;
      const near = relative('.', path);
      const file = near.startsWith('..') || isAbsolute(near) ? path : near;
      const hits = files.get(file) ?? new Map<number, boolean>();
      for (const [line, state] of Object.entries(lines))
        if (state !== DEAD_CODE) hits.set(Number(line), state > 0 || hits.get(Number(line)) === true);
      if (hits.size > 0) files.set(file, hits);
    }
  }
  return new Map(
    [...files]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([file, hits]) => [file, new Map([...hits].sort(([a], [b]) => a - b))]),
  );
}

/** Says whether a file is one of these paths, or lies in one. Without paths, every file does. */
export function liesInOneOf(paths: readonly string[] | undefined): (file: string) => boolean {
  const missing = paths?.find((path) => !existsSync(path));
  if (missing !== undefined) throw new InputError(`--coverage-of: ${missing} does not exist`);
  // PHP reports real paths.
  const starts = paths?.map((path) => join(realpathSync(path), sep));
  return (file) => starts?.some((start) => join(resolve(file), sep).startsWith(start)) ?? true;
}

export function coverageByFile(files: LineHits): FileCoverage[] {
  return [...files].map(([file, hits]) => ({
    file,
    lines: hits.size,
    missed: [...hits].filter(([, ran]) => !ran).map(([line]) => line),
  }));
}

export function lcovOf(files: LineHits): string {
  const records = [...files].map(([file, hits]) => [
    `SF:${file}`,
    ...[...hits].map(([line, ran]) => `DA:${line},${Number(ran)}`),
    `LF:${hits.size}`,
    `LH:${[...hits.values()].filter(Boolean).length}`,
    'end_of_record\n',
  ]);
  return records.map((lines) => lines.join('\n')).join('');
}
