import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readRequest, type JsonFields } from '../../vectors/exchange.js';
import { within } from '../../vectors/files/json-file.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { ruleById } from '../../vectors/rules.js';
import { checkBuildable } from '../../vectors/vector.js';

/** The failures that a project lives with. */
export interface Baseline {
  readonly format: number;
  /** The edition of the catalogue that it was written against. Absent for the first. */
  readonly edition?: number;
  /** The features that the adapter declared. */
  readonly features?: readonly string[];
  /** Rules whose vectors the adapter skipped. */
  readonly skipped?: readonly string[];
  readonly failures: Readonly<Record<string, BaselineEntry>>;
}

export interface BaselineEntry {
  readonly reason?: string;
  /** The fixed cases that fail, each with a digest of its answer. Without this or `vectors`, any may. */
  readonly answers?: Readonly<Record<string, string>>;
  /** For each of the rule's problems, the rarest thing that it needs. */
  readonly needs?: readonly string[];
  /** The ways in which fixed cases fail after earlier requests. */
  readonly sequences?: readonly string[];
  /** For each problem that no fixed case shows, the requests that do. */
  readonly requests?: readonly (readonly JsonFields[])[];
  /** Format 1: the vectors that fail, in whatever way. */
  readonly vectors?: readonly string[];
  /** Format 1: a request that shows the failure, where no vector does. */
  readonly case?: JsonFields;
}

export function loadBaseline(path: string): Baseline {
  const baseline = readStoredFile(path, 'baseline') as Baseline;
  for (const id of baseline.skipped ?? []) within(`${path}: at /skipped`, () => ruleById(id));
  for (const [id, entry] of Object.entries(baseline.failures)) {
    within(`${path}: at /failures`, () => ruleById(id));
    for (const request of [...(entry.case ? [entry.case] : []), ...(entry.requests ?? []).flat()]) {
      within(`${path}: in the case of ${id}`, () => checkBuildable(readRequest(request), BUILT_IN_CLASSES));
    }
  }
  return baseline;
}

export function saveBaseline(path: string, baseline: Baseline): void {
  writeTextFile(path, `${JSON.stringify(baseline, null, 2)}\n`);
}
